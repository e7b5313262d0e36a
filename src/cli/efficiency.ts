import { type Command, InvalidArgumentError } from "commander";
import type { Pair } from "../models/types.js";
import type { Context } from "./io.js";

interface Options {
  readonly model: string;
  readonly trend: readonly string[];
  readonly size: Pair;
  readonly order?: readonly Pair[];
  readonly json?: boolean;
  readonly html?: string;
}

function parseSize(text: string): Pair {
  const match = /^([1-9]\d{0,8})(?:[x×]([1-9]\d{0,8}))?$/.exec(text);
  if (!match) throw new InvalidArgumentError("Write N or ROWSxCOLS, as in 60 or 22x11.");
  return [Number(match[1]), Number(match[2] ?? match[1])];
}

function addOrder(text: string, earlier: readonly Pair[] = []): Pair[] {
  const match = /^(\d{1,9}), ?(\d{1,9})$/.exec(text);
  if (!match)
    throw new InvalidArgumentError("Write P,Q: the AR orders of axis 1 and axis 2, as in 1,2.");
  return [...earlier, [Number(match[1]), Number(match[2])]];
}

const addTrend = (text: string, earlier: readonly string[] = []): string[] => [...earlier, text];

const FORMS = `
Models (axis 1 runs down the rows; variances default to 1):
  "matern(2, 3)"                  isotropic, with nu = 2 and rho = 3
  "matern(1, [6, 2], angle = 1)"  range 6 at 1 radian from axis 1, and 2 across that
  "ar(0.5) x ar(3/4, -9/16)"      separable; an axis is ar(...), matern(...) or white
  "ma([1, 0; 0, 0.5])"            a unilateral moving average
  "matern(1, 3) + nugget(0.2)"    a sum of models; a nugget is white noise
  '{"kind":"matern",...}'         the JSON of the adapter protocol
  matern2, ar1-x-ar2, ...         the paper's six, by name

Trends (one regressor each, in t1 and t2 from 1; no intercept is added):
  1   t1   "t1 * t2"   "1 + cos(pi/2 * t1) * cos(pi/2 * t2)"
  polynomial, harmonic, polynomial-plus-harmonic      the paper's three, by name

Example:
  lattice-pbe efficiency --model "matern(1, 3)" --trend 1 --trend "cos(pi/4 * t1)" --size 40x25`;

async function answer(options: Options, context: Context): Promise<void> {
  const { parseModel } = await import("../paper/efficiency/parse-model.js");
  const { parseTrend } = await import("../paper/efficiency/parse-trend.js");
  const { Inquiry } = await import("../paper/efficiency/efficiency.js");
  const { formatEfficiency } = await import("../paper/efficiency/text.js");
  const question = {
    model: parseModel(options.model),
    trends: options.trend.map((name) => ({ name, terms: parseTrend(name) })),
    rows: options.size[0],
    cols: options.size[1],
    orders: options.order,
  };
  const page = options.html === undefined ? undefined : await import("../paper/efficiency/page.js");
  page?.requireReplaceable(options.html as string);
  const redraw = (text: string): void =>
    void (context.isTerminal && context.err(`\r\x1b[K${text}`));
  const inquiry = new Inquiry(question);
  const result = inquiry.answer((label) => redraw(`computing the ${label}`));
  redraw("");
  context.out(options.json ? `${JSON.stringify(result)}\n` : formatEfficiency(result));
  await page?.writePage(options.html as string, options.model, result, inquiry.growths);
}

export function registerEfficiency(program: Command, context: Context): void {
  program
    .command("efficiency")
    .description("compare the exact and limiting variances of the LSE, the PBE and the GLSE")
    .requiredOption("--model <model>", "the true covariance")
    .requiredOption("--trend <trend>", "a regressor; repeat it for several", addTrend)
    .requiredOption(
      "--size <size>",
      "the lattice: N, or ROWSxCOLS, up to 1000000 a side",
      parseSize,
    )
    .option(
      "--order <p,q>",
      "a working order; may be repeated (default: 1,1 1,2 2,1 2,2 3,3)",
      addOrder,
    )
    .option("--json", "print the full matrices and the working models as JSON")
    .option("--html <file>", "also write a page that draws D Var D as the lattice grows")
    .addHelpText("after", FORMS)
    .action((options: Options) => answer(options, context));
}
