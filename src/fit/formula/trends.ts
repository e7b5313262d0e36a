import { refuseInput } from "../refusals.js";
import { orthonormalPolynomials } from "../../numerics/polynomials.js";
import { tally } from "../input/lattice/axis.js";
import { matchArguments, truthOf } from "./arguments.js";
import { evaluateNumbers, type Scope } from "./evaluate.js";
import { deparse, namesIn, type Call, type Expression } from "./syntax.js";

const MAX_DEGREE = 25;
const MAX_HARMONICS = 200;

/** A column of the design, with what its name adds to its variable's. */
export interface TermColumn {
  readonly suffix: string;
  readonly values: Float64Array;
}

/** A term of several columns. They are built later, from the `inputs` at the cells in the fit. */
export interface Trend {
  readonly kind: "trend";
  readonly inputs: readonly Expression[];
  readonly width: number;
  build(inputs: readonly Float64Array[], whole?: WholeRaster): TermColumn[];
}

/** What a trend must know of the whole raster, when it is built for one strip. */
export interface WholeRaster {
  /** An input's values along its axis, if it is a function of one coordinate. */
  line(input: Expression): Float64Array | undefined;
  /** On the strip, the polynomials of degree 0 to `degree` that are orthonormal over the raster. */
  powers(input: Expression, degree: number): Float64Array[];
}

function constant(node: Expression, scope: Scope): number {
  return namesIn(node).length > 0
    ? NaN
    : evaluateNumbers(node, { ...scope, frame: { ...scope.frame, size: 1 } }).values[0];
}

function count(call: Call, node: Expression | undefined, scope: Scope, most: number): number {
  const value = node ? constant(node, scope) : 1;
  if (Number.isInteger(value) && value >= 1 && value <= most) return value;
  return refuseInput(
    `${deparse(call)} needs a whole number from 1 to ${most}, not ${deparse(node ?? call)}`,
  );
}

/** R's poly, with degree 0 too. Each value may stand for a count of cells. */
export function orthogonalPowers(
  x: Float64Array,
  degree: number,
  label: string,
  counts?: Float64Array,
): Float64Array[] {
  const distinct = tally(counts ? x.filter((_, index) => counts[index] > 0) : x).distinct.length;
  if (distinct <= degree)
    refuseInput(`${label} needs more than ${degree} distinct values, and has ${distinct}`);
  return orthonormalPolynomials(x, degree, counts);
}

/** The exponents of `variables` variables that sum to at most `degree`, the first varying fastest. */
function exponents(variables: number, degree: number): number[][] {
  if (variables === 0) return [[]];
  return Array.from({ length: degree + 1 }, (_, last) =>
    exponents(variables - 1, degree - last).map((rest) => [...rest, last]),
  ).flat();
}

/** `poly(x, 2)`, `poly(x, y, degree = 2)` and `raw = TRUE`, as in R. */
function polynomial(call: Call, scope: Scope): Trend {
  const named = { ...call, args: call.args.filter(({ key }) => key) };
  const [degreeByName, raw] = matchArguments(named, ["degree", "raw"], 0);
  const variables = call.args.filter(({ key }) => !key).map(({ value }) => value);
  const endsInDegree =
    variables.length > 1 && namesIn(variables[variables.length - 1]).length === 0;
  const degree = count(
    call,
    degreeByName ?? (endsInDegree ? variables.pop() : undefined),
    scope,
    MAX_DEGREE,
  );
  if (variables.length < 1 || variables.length > 3)
    refuseInput(`${deparse(call)} needs one to three variables`);
  const isRaw = raw ? truthOf(raw) : false;
  if (isRaw === undefined) refuseInput(`raw must be TRUE or FALSE in ${deparse(call)}`);
  const powers = exponents(variables.length, degree).slice(1);
  return {
    kind: "trend",
    inputs: variables,
    width: powers.length,
    build(inputs, whole) {
      const bases = inputs.map((x, input) =>
        isRaw
          ? Array.from({ length: degree + 1 }, (_, power) => x.map((value) => value ** power))
          : (whole?.powers(variables[input], degree) ?? orthogonalPowers(x, degree, deparse(call))),
      );
      return powers.map((each) => ({
        suffix: each.join("."),
        values: each
          .flatMap((power, variable) => (power > 0 ? [bases[variable][power]] : []))
          .reduce((left, right) => left.map((value, index) => value * right[index])),
      }));
    },
  };
}

/** `harmonic(x, period, n)`: cos and sin of 2 pi k x / period for k = 1 to n. */
function harmonic(call: Call, scope: Scope): Trend {
  const [variable, periodNode, countNode] = matchArguments(call, ["x", "period", "n"], 2);
  const period = constant(periodNode, scope);
  if (!(period > 0)) refuseInput(`${deparse(call)} needs a positive number as its period`);
  const harmonics = count(call, countNode, scope, MAX_HARMONICS);
  return {
    kind: "trend",
    inputs: [variable],
    width: 2 * harmonics,
    build([x], whole) {
      const seen = whole ? whole.line(variable) : x;
      return Array.from({ length: 2 * harmonics }, (_, index) => index).flatMap((index) => {
        const [k, wave] = [1 + (index >> 1), index % 2 ? ("sin" as const) : ("cos" as const)];
        const at = (value: number): number =>
          Math[wave](2 * Math.PI * (((k * value) % period) / period));
        // At two cells a cycle one of the waves vanishes, and only rounding would be fitted.
        return seen?.every((value) => Math.abs(at(value)) <= 1e-8)
          ? []
          : { suffix: `${wave}${k}`, values: x.map(at) };
      });
    },
  };
}

export function trendOf(node: Expression, scope: Scope): Trend | undefined {
  if (node.type !== "call") return undefined;
  if (node.name === "poly") return polynomial(node, scope);
  return node.name === "harmonic" ? harmonic(node, scope) : undefined;
}
