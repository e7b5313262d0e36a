import { setImmediate as nextTurn } from "node:timers/promises";
import { isSmall, secondsFor, volumeOf } from "../cases/size.js";
import { messageOf, preview } from "../protocol.js";
import type { Adapter, Answer, Fault, Question } from "../protocol.js";
import { Child } from "./child.js";
import { readReply } from "./reply.js";

const MOST_STRAY_LINES = 1000;
const EXIT_GRACE_MS = 1000;
const FLUSH_GRACE_SECONDS = 2;

/** The least that can be asked: it tells a dead adapter from one that fails on one case. */
const PROBE: Question = {
  op: "lse",
  input: {
    y: [
      [1, 2],
      [3, 4],
    ],
    x: [
      [
        [1, 1],
        [1, 1],
      ],
    ],
  },
};

const FLOOD: Fault = { fault: "flood", message: "the adapter floods its standard output" };

function cannotStart([file]: readonly string[], error: unknown): Error {
  const reasons: Record<string, string> = {
    ENOENT: /\s/.test(file)
      ? "no such program; give the program and its arguments as separate words"
      : "the program, or the interpreter on its first line, was not found",
    EACCES: "it is not executable; put its interpreter before it",
  };
  const reason = reasons[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);
  return new Error(`cannot start the adapter "${file}": ${reason}`, { cause: error });
}

/** An adapter in another process, which is started again after any fault. */
export class CommandAdapter implements Adapter {
  readonly problems: string[] = [];
  readonly warnings: string[] = [];
  history: readonly Question[] = [];
  private answered: Question[] = [];
  private child?: Child;
  private lastChild?: Child;
  /** The id of each request that the process has been sent and has not answered. */
  private readonly pending = new Map<Question, string>();
  private sent = 0;
  private hasAnswered = false;
  private hasStrayed = false;
  private isDead = false;
  /** Whether replies come only once the input has closed. */
  private buffers = false;

  constructor(
    private readonly command: readonly string[],
    private readonly timeout: number,
  ) {}

  async ask(question: Question, upcoming: readonly Question[] = []): Promise<Answer> {
    if (this.isDead) return { fault: "not-run", message: "not run: the adapter answers nothing" };
    const answer = await this.exchange(question, upcoming);
    if ("fault" in answer && !this.hasAnswered) {
      const failed = this.lastChild;
      this.isDead = "fault" in (await this.exchange(PROBE, []));
      this.lastChild = failed;
      if (this.isDead) this.problems.push(`no request got a valid reply: ${answer.message}`);
    }
    return answer;
  }

  async stderr(): Promise<string> {
    // What the adapter logged before its reply may still be in the other pipe.
    await nextTurn();
    await nextTurn();
    return this.lastChild?.stderr ?? "";
  }

  async close(grace = EXIT_GRACE_MS): Promise<void> {
    await this.child?.stop(grace);
    this.child = undefined;
    this.pending.clear();
    this.answered = [];
  }

  private async exchange(question: Question, upcoming: readonly Question[]): Promise<Answer> {
    const [oldest] = this.pending.keys();
    if (oldest !== question) await this.send(question, upcoming);
    const child = this.child as Child;
    const id = this.pending.get(question) as string;
    this.pending.delete(question);
    this.history = [...this.answered];
    this.answered.push(question);
    const seconds = secondsFor(question, this.timeout);
    let answer = await this.receive(child, id, seconds);
    if ("fault" in answer && answer.fault === "timeout" && !this.hasAnswered && !child.partial) {
      answer = (await this.receiveAfterClosing(child, id, question)) ?? answer;
    }
    if ("fault" in answer) await this.close(0);
    else this.hasAnswered = true;
    return answer;
  }

  private async send(question: Question, upcoming: readonly Question[]): Promise<void> {
    if (this.buffers) await this.close();
    // What it logged for earlier requests does not belong to this one.
    if (this.child) await this.stderr();
    this.child?.forgetStderr();
    this.lastChild = this.child ??= await Child.start(this.command).catch((error: unknown) => {
      throw cannotStart(this.command, error);
    });
    // A batch must be answered in the time of its first case, so a large case goes alone.
    const end = [question, ...upcoming].findIndex((next) => !isSmall(next));
    const batch = this.buffers && end !== 0 ? upcoming.slice(0, end < 0 ? undefined : end - 1) : [];
    this.child.allowNumbers(isSmall(question) ? 0 : volumeOf(question));
    for (const next of [question, ...batch]) {
      // A case's own id could give its answer away.
      const id = `r${++this.sent}`;
      this.pending.set(next, id);
      this.child.send(JSON.stringify({ id, op: next.op, input: next.input }));
    }
    if (this.buffers) this.child.endInput();
  }

  private async receiveAfterClosing(
    child: Child,
    id: string,
    question: Question,
  ): Promise<Answer | undefined> {
    child.endInput();
    const answer = await this.receive(child, id, secondsFor(question, FLUSH_GRACE_SECONDS));
    if ("fault" in answer) return undefined;
    this.buffers = true;
    this.warnings.push(
      `the first reply came only when the adapter's input was closed, after ${secondsFor(question, this.timeout)} s, ` +
        "so the requests were sent in batches. Flush standard output after each reply and read " +
        "one line at a time; if the adapter is only slow to start, raise --timeout.",
    );
    return answer;
  }

  private async receive(child: Child, id: string, seconds: number): Promise<Answer> {
    const deadline = performance.now() + 1000 * seconds;
    let note = "";
    for (let strays = 0; strays < MOST_STRAY_LINES; strays++) {
      const event = await child.next(deadline);
      if ("flood" in event) break;
      if ("exit" in event) {
        return { fault: "crash", message: `the adapter ${event.exit} before it replied${note}` };
      }
      if ("timeout" in event) {
        if (child.partial) note = `; no newline ends its output ${preview(child.partial, 80)}`;
        return { fault: "timeout", message: `timed out: no reply in ${seconds} s${note}` };
      }
      const answer = readReply(event.line, id);
      if (answer) return answer;
      note ||= `; it printed ${preview(event.line, 80)}, which is not a JSON object`;
      await this.noteStray(event.line);
    }
    return FLOOD;
  }

  private async noteStray(line: string): Promise<void> {
    if (this.hasStrayed) return;
    this.hasStrayed = true;
    const tail = await this.stderr();
    this.problems.push(
      `the adapter printed ${preview(line, 80)} on standard output, which is not a JSON object. ` +
        `Send banners and logs to standard error.${tail && `\nstderr:\n${tail}`}`,
    );
  }
}
