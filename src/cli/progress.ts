import type { Io } from "./io.js";

/** In milliseconds: quicker work shows nothing, and the line changes no faster than an eye can follow. */
const [QUIET, PAUSE] = [500, 100];

interface Progress {
  /** A stage that `isSlow` is shown at once, since nothing can be drawn while it runs. */
  show(stage: string, isSlow?: boolean): void;
  clear(): void;
}

/** A line on a terminal that says what is being done. */
export function progressLine(
  { err, isTerminal }: Pick<Io, "err" | "isTerminal">,
  now = (): number => performance.now(),
): Progress {
  const start = now();
  let shown = { stage: "", at: start };
  const kindOf = (stage: string): string => stage.replace(/\d+%$/, "");
  return {
    show(stage, isSlow) {
      const at = now();
      const isDue = shown.stage
        ? at - shown.at >= PAUSE || kindOf(stage) !== kindOf(shown.stage)
        : isSlow || at - start >= QUIET;
      if (!isTerminal || !isDue) return;
      shown = { stage, at };
      err(`\r\x1b[K${stage.slice(0, 70)} ...`);
    },
    clear: () => void (shown.stage && err("\r\x1b[K")),
  };
}
