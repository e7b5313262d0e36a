// Theorems 1, 2 and 4 for a measure with finitely many jumps, in the kernel's language.
import fc from "fast-check";
import type { Atom, WorkingModel } from "../../src/models/types.js";
import { matrix, range, sum } from "./notation.js";
import * as tie from "./tie.js";

/**
 * Jump k has the symmetric p x p mass Mk, and f and g are fk and gk there; c is (2 pi)^2.
 * `density` replaces the variables gk where a claim fixes g.
 */
export function limits(p: number, jumps: number, density = (k: number) => `g${k}`): string {
  const mass = (k: number): string =>
    matrix(p, p, (i, j) => `m${k}_${Math.min(i, j)}${Math.max(i, j)}`);
  const integral = (weight: (k: number) => string): string =>
    sum(1, jumps, (k) => `${weight(k)} * M${k}`);
  const each = (k: number): string => `M${k} = ${mass(k)} \n f${k} != 0 \n ${density(k)} != 0`;
  return `
    ${range(1, jumps).map(each).join("\n")}
    R = ${integral(() => "1")}
    overF = ${integral((k) => `1 / f${k}`)}
    overG = ${integral((k) => `1 / (${density(k)})`)}
    det(R) != 0
    det(overF) != 0
    det(overG) != 0
    glse = c * inv(overF)
    lse = c * inv(R) * ${integral((k) => `f${k}`)} * inv(R)
    pbe = c * inv(overG) * ${integral((k) => `f${k} / (${density(k)})^2`)} * inv(overG)`;
}

export interface LimitPoint {
  readonly atoms: Atom[];
  readonly model: WorkingModel;
  readonly working: WorkingModel;
  readonly values: Record<string, number>;
  readonly condition: number;
}

const ar1 = (phi: number): WorkingModel => tie.separable({ kind: "ar", phi: [phi], variance: 1 });

/**
 * AR(1) x white noise for f and g, and jumps at frequencies (±lambda, 0) with a rational cosine,
 * where (2 pi)^2 f is rational too. The limits have degree 1 in f and 0 in g, so c can then be 1.
 * The masses are positive definite with condition at most 7, and sum to a unit diagonal.
 */
export function limitPoint(p: number, jumps: number): fc.Arbitrary<LimitPoint> {
  const half = tie.sixteenths(-1 / 2, 1 / 2);
  const jump = fc.record({
    cosine: tie.sixteenths(-15 / 16, 15 / 16),
    weight: tie.positive,
    correlation: tie.sixteenths(-3 / 4, 3 / 4),
  });
  return fc.tuple(half, half, tie.list(jump, jumps)).map(([truePhi, workingPhi, drawn]) => {
    const total = drawn.reduce((all, { weight }) => all + weight, 0);
    const values: Record<string, number> = { c: 1 };
    const atoms = drawn.flatMap(({ cosine, weight, correlation }, index) => {
      const [k, share] = [index + 1, weight / total];
      const density = (phi: number): number => (1 - phi ** 2) / (1 - 2 * phi * cosine + phi ** 2);
      const mass = range(1, p).map((i) =>
        range(1, p).map((j) => share * (i === j ? 1 : correlation)),
      );
      Object.assign(values, tie.entries(`m${k}_`, mass));
      Object.assign(values, { [`f${k}`]: density(truePhi), [`g${k}`]: density(workingPhi) });
      const halved = mass.map((row) => row.map((entry) => entry / 2));
      return [1, -1].map((sign): Atom => ({ lambda: [sign * Math.acos(cosine), 0], mass: halved }));
    });
    // Each density varies by a factor of 9 at most, and the sandwich inverts twice.
    return {
      atoms,
      model: ar1(truePhi),
      working: ar1(workingPhi),
      values,
      condition: (7 * 9) ** 2,
    };
  });
}
