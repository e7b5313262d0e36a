import {
  arFromPartials,
  createSampler,
  type Lattice,
  type Model,
  separable,
  type Trend,
  trendLattice,
} from "#dist/index.js";

export const WORKING = separable(arFromPartials([0.8, -0.3]), arFromPartials([0.7, -0.2]));
export const MATERN: Model = { kind: "matern", nu: 2, rho: 3, variance: 1 };

const TRENDS: Trend[] = [[{}], [{ power: [1, 1] }], [{ frequency: [Math.PI / 2, Math.PI / 2] }]];

export interface Problem {
  readonly y: Lattice;
  readonly x: readonly Lattice[];
}

/** Three regressors, each with an effect of order 1, and errors that follow `model`. */
export function problem(rows: number, cols: number, model: Model = WORKING): Problem {
  const x = TRENDS.map((trend) => trendLattice(trend, rows, cols));
  const y = createSampler(model, rows, cols, 1).draw();
  const beta = [1, 2 / (rows * cols), 3];
  for (let i = 0; i < rows * cols; i++) {
    for (let j = 0; j < x.length; j++) y.values[i] += beta[j] * x[j].values[i];
  }
  return { y, x };
}

function mask(side: number, isMissing: (t: number, c: number) => boolean): Uint8Array {
  return new Uint8Array(side * side).map((_, i) =>
    Number(isMissing(Math.floor(i / side), i % side)),
  );
}

/** The cells at which a draw of `model` is among its highest `share`. */
function highest(model: Model, side: number, share: number): Uint8Array {
  const { values } = createSampler(model, side, side, 2).draw();
  const level = values.toSorted()[Math.round((1 - share) * values.length)];
  return mask(side, (t, c) => values[t * side + c] >= level);
}

const WHITE = separable(arFromPartials([]), arFromPartials([]));
type Masks = Record<string, (side: number) => Uint8Array>;

export const MASKS: Masks = {
  "30% cloud": (side) => highest({ kind: "matern", nu: 2, rho: side / 30, variance: 1 }, side, 0.3),
  // The sea lies to the right of a coast with bays at three scales.
  "30% coast": (side) =>
    mask(side, (t, c) => {
      const wave = (cycles: number): number => Math.sin((2 * Math.PI * cycles * t) / side);
      return c / side > 0.7 + 0.12 * wave(1) + 0.04 * wave(7) + 0.01 * wave(31);
    }),
  "10% scattered": (side) => highest(WHITE, side, 0.1),
};

export const RARER_MASKS: Masks = {
  "50% scattered": (side) => highest(WHITE, side, 0.5),
  "stripes, 2 rows in 8": (side) => mask(side, (t, c) => (t + (c >> 3)) % 8 < 2),
};
