import type { MathNode, OperatorNode, OperatorNodeFn, OperatorNodeOp } from "mathjs";
import type { Pair } from "../../models/types.js";
import type { Trend } from "../../theory/trends.js";
import { math } from "../../mathjs.js";
import { namingOption } from "./option-errors.js";
import { type RegressorName, REGRESSORS } from "../experiments/setting.js";

const MAX_WAVES = 64;
const MAX_DEGREE = 10;

/** coefficient t1^power_1 t2^power_2 cos(frequency . t + phase). Sums of these are closed under products. */
interface Wave {
  readonly coefficient: number;
  readonly power: Pair;
  readonly frequency: Pair;
  readonly phase: number;
}

const ONE: Wave = { coefficient: 1, power: [0, 0], frequency: [0, 0], phase: 0 };
const constant = (coefficient: number): Wave[] => [{ ...ONE, coefficient }];
const NAMES = new Map<string, Wave[]>([
  ["pi", constant(Math.PI)],
  ...["t1", "row"].map((name): [string, Wave[]] => [name, [{ ...ONE, power: [1, 0] }]]),
  ...["t2", "col"].map((name): [string, Wave[]] => [name, [{ ...ONE, power: [0, 1] }]]),
]);

const isFlat = ({ frequency }: Wave): boolean => frequency[0] === 0 && frequency[1] === 0;
const degree = ({ power }: Wave): number => power[0] + power[1];

function collect(waves: readonly Wave[]): Wave[] {
  const sum = new Map<string, Wave>();
  for (let wave of waves) {
    if (isFlat(wave))
      wave = { ...wave, coefficient: wave.coefficient * Math.cos(wave.phase), phase: 0 };
    const key = `${wave.power} ${wave.frequency} ${wave.phase}`;
    sum.set(key, { ...wave, coefficient: wave.coefficient + (sum.get(key)?.coefficient ?? 0) });
  }
  const live = [...sum.values()].filter(({ coefficient }) => coefficient !== 0);
  if (live.length > MAX_WAVES) throw new Error(`it expands to more than ${MAX_WAVES} terms`);
  if (live.some((wave) => degree(wave) > MAX_DEGREE))
    throw new Error(`its degree is above ${MAX_DEGREE}`);
  return live;
}

/** cos a cos b = (cos(a + b) + cos(a - b)) / 2, which is needed only if neither is constant. */
function multiply(left: readonly Wave[], right: readonly Wave[]): Wave[] {
  const product = (a: Wave, b: Wave): Wave[] => {
    const signs = isFlat(a) || isFlat(b) ? [1] : [1, -1];
    return signs.map((sign) => ({
      coefficient: (a.coefficient * b.coefficient) / signs.length,
      power: [a.power[0] + b.power[0], a.power[1] + b.power[1]],
      frequency: [a.frequency[0] + sign * b.frequency[0], a.frequency[1] + sign * b.frequency[1]],
      phase: a.phase + sign * b.phase,
    }));
  };
  return collect(left.flatMap((a) => right.flatMap((b) => product(a, b))));
}

/** The value of an expression such as -9/16 or pi/2. */
export function numberOf(node: MathNode): number {
  const waves = wavesOf(node);
  if (waves.some((wave) => !isFlat(wave) || degree(wave) > 0))
    throw new Error(`${node} must be a number`);
  const value = waves[0]?.coefficient ?? 0;
  if (!Number.isFinite(value)) throw new Error(`${node} is not finite`);
  return value;
}

function cosine(node: MathNode, shift: number): Wave[] {
  const waves = wavesOf(node);
  if (waves.some((wave) => !isFlat(wave) || degree(wave) > 1)) {
    throw new Error(`the argument ${node} must be linear in t1 and t2`);
  }
  const at = (power: string): number =>
    waves.find((wave) => `${wave.power}` === power)?.coefficient ?? 0;
  return collect([{ ...ONE, frequency: [at("1,0"), at("0,1")], phase: at("0,0") + shift }]);
}

function power(base: Wave[], exponent: number): Wave[] {
  if (!(Number.isInteger(exponent) && exponent >= 0 && exponent <= MAX_DEGREE)) {
    throw new Error(`a power must be a whole number from 0 to ${MAX_DEGREE}, not ${exponent}`);
  }
  return Array<Wave[]>(exponent).fill(base).reduce(multiply, [ONE]);
}

function operate({
  fn,
  args: [a, b],
}: OperatorNode<OperatorNodeOp, OperatorNodeFn>): Wave[] | undefined {
  const negative = (node: MathNode): Wave[] => multiply(constant(-1), wavesOf(node));
  if (fn === "unaryPlus") return wavesOf(a);
  if (fn === "unaryMinus") return negative(a);
  if (fn === "add") return collect([...wavesOf(a), ...wavesOf(b)]);
  if (fn === "subtract") return collect([...wavesOf(a), ...negative(b)]);
  if (fn === "multiply") return multiply(wavesOf(a), wavesOf(b));
  if (fn === "pow") return power(wavesOf(a), numberOf(b));
  if (fn !== "divide") return undefined;
  const divisor = numberOf(b);
  if (divisor === 0) throw new Error("it divides by 0");
  return wavesOf(a).map((wave) => ({ ...wave, coefficient: wave.coefficient / divisor }));
}

function wavesOf(node: MathNode): Wave[] {
  let waves: Wave[] | undefined;
  if (math.isParenthesisNode(node)) waves = wavesOf(node.content);
  else if (math.isConstantNode(node) && typeof node.value === "number")
    waves = constant(node.value);
  else if (math.isSymbolNode(node)) waves = NAMES.get(node.name);
  else if (math.isOperatorNode(node)) waves = operate(node);
  else if (math.isFunctionNode(node) && node.args.length === 1) {
    if (node.fn.name === "sqrt") waves = constant(Math.sqrt(numberOf(node.args[0])));
    if (node.fn.name === "cos") waves = cosine(node.args[0], 0);
    if (node.fn.name === "sin") waves = cosine(node.args[0], -Math.PI / 2);
  }
  if (waves) return waves;
  throw new Error(
    `cannot read ${node}: use numbers, pi, sqrt, + - * / ^, and in a trend t1, t2, cos and sin`,
  );
}

/** cos(a + b) = cos a cos b - sin a sin b, since a trend's terms have one cosine for each axis. */
function termsOf({ coefficient, power, frequency, phase }: Wave): Trend {
  const term = { coefficient, power, frequency };
  if (frequency[0] === 0) return [{ ...term, phase: [0, phase] }];
  if (frequency[1] === 0) return [{ ...term, phase: [phase, 0] }];
  return [
    { ...term, phase: [phase, 0] },
    { ...term, phase: [phase + Math.PI / 2, -Math.PI / 2] },
  ];
}

/** One regressor: a name of the paper's, or an expression such as `1 + t1 * cos(pi / 2 * t2)`. */
export function parseTrend(text: string): Trend {
  return namingOption("--trend", text, () => {
    if (Object.hasOwn(REGRESSORS, text)) return REGRESSORS[text as RegressorName];
    const waves = collect(wavesOf(math.parse(text)));
    if (waves.length === 0) throw new Error("it is 0 everywhere");
    const numbers = waves.flatMap(({ coefficient, frequency, phase }) => [
      coefficient,
      ...frequency,
      phase,
    ]);
    if (!numbers.every(Number.isFinite)) throw new Error("a number in it is not finite");
    return waves.flatMap(termsOf);
  });
}
