// Tests of the covariance on the whitened fields, whose entries should be independent standard normals.

import type { Pair } from "../../models/types.js";
import { range, tabulate } from "../../oracle/dense.js";
import type { FieldLaw } from "./law.js";
import { FEWEST_SQUARES, cellName, shown, squaresOf, totalOver } from "./sample.js";
import type { Outcome, Sample } from "./sample.js";
import { ofProducts, ofSquares } from "./tails.js";

/** A lattice is cut into at most this many blocks each way. */
const MOST_BLOCKS = 50;

interface Pool {
  squares: number;
  count: number;
  /** Its first cell. */
  cell: number;
}

function pooled(
  { law, whitened }: Sample,
  poolOf: (t: number, c: number) => number,
): Map<number, Pool> {
  const pools = new Map<number, Pool>();
  squaresOf(whitened).forEach((squares, i) => {
    const cell = law.cells[i];
    const key = poolOf(Math.floor(cell / law.cols), cell % law.cols);
    const pool = pools.get(key) ?? { squares: 0, count: 0, cell };
    pool.squares += squares;
    pool.count += whitened.length;
    pools.set(key, pool);
  });
  return pools;
}

function* poolTests(
  pools: Map<number, Pool>,
  name: (key: number, cell: number) => string,
): Iterable<Outcome> {
  for (const [key, { squares, count, cell }] of pools) {
    if (count < FEWEST_SQUARES) continue;
    yield {
      surprise: ofSquares(squares, count),
      describe: () =>
        `whitened by the model, ${name(key, cell)} variance ${shown(squares / count)}, not 1`,
    };
  }
}

export const scale = (sample: Sample): Iterable<Outcome> =>
  poolTests(
    pooled(sample, () => 0),
    () => "the fields have",
  );

function blocks(sample: Sample): { height: number; width: number; pools: Map<number, Pool> } {
  const { rows, cols } = sample.law;
  const [height, width] = [Math.min(rows, MOST_BLOCKS), Math.min(cols, MOST_BLOCKS)];
  const pools = pooled(
    sample,
    (t, c) => Math.floor((t * height) / rows) * width + Math.floor((c * width) / cols),
  );
  return { height, width, pools };
}

/** The surprise of the whitened variance in each block of the lattice, or NaN where it is not tested. */
export function blockSurprises(sample: Sample): number[][] {
  const { height, width, pools } = blocks(sample);
  return tabulate(height, width, (i, j) => {
    const pool = pools.get(i * width + j);
    return pool && pool.count >= FEWEST_SQUARES ? ofSquares(pool.squares, pool.count) : NaN;
  });
}

export function* places(sample: Sample): Iterable<Outcome> {
  yield* poolTests(
    pooled(sample, (t) => t),
    (t) => `row ${t} has`,
  );
  yield* poolTests(
    pooled(sample, (_, c) => c),
    (c) => `column ${c} has`,
  );
  yield* poolTests(
    blocks(sample).pools,
    (_, cell) => `the field at ${cellName(sample.law, cell)} has`,
  );
}

const powersBelow = (n: number): number[] => range(Math.ceil(Math.log2(n))).map((k) => 2 ** k);

/** The nearest lags, the farthest and the middle ones. A repeated block of noise shows at a power of 2. */
function lagsOf({ rows, cols }: FieldLaw): Pair[] {
  const along = (n: number): number[] =>
    [0, 1, 2, 3, n >> 1, n - 2, n - 1].filter((h) => h >= 0 && h < n);
  const lags = [
    ...along(rows).flatMap((h1) =>
      along(cols).flatMap((h2): Pair[] => [
        [h1, h2],
        [h1, -h2],
      ]),
    ),
    ...powersBelow(rows).map((h): Pair => [h, 0]),
    ...powersBelow(rows * cols).map((h): Pair => [Math.floor(h / cols), h % cols]),
  ];
  return [
    ...new Map(
      lags.filter(([h1, h2]) => h1 > 0 || h2 > 0).map((lag) => [lag.join(), lag]),
    ).values(),
  ];
}

export function* lags({ law, whitened }: Sample): Iterable<Outcome> {
  const { rows, cols, cells } = law;
  const place = new Int32Array(rows * cols).fill(-1);
  cells.forEach((cell, i) => (place[cell] = i));
  const [from, to] = [new Int32Array(cells.length), new Int32Array(cells.length)];
  for (const [h1, h2] of lagsOf(law)) {
    let pairs = 0;
    for (let i = 0; i < cells.length; i++) {
      const [c, other] = [(cells[i] % cols) + h2, cells[i] + h1 * cols + h2];
      if (c < 0 || c >= cols || other >= place.length || place[other] < 0) continue;
      from[pairs] = i;
      to[pairs++] = place[other];
    }
    if (pairs === 0) continue;
    const total = totalOver(whitened, (draw) => {
      let sum = 0;
      for (let k = 0; k < pairs; k++) sum += draw[from[k]] * draw[to[k]];
      return sum;
    });
    const count = pairs * whitened.length;
    yield {
      surprise: ofProducts(total, count),
      describe: () =>
        `whitened by the model, the fields have covariance ${shown(total / count)} at lag ${h1},${h2}, not 0`,
    };
  }
}
