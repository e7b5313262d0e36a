import { tabulate } from "./vectors.js";

/**
 * A block of rows is stored as panels of four columns: column j of row i is at
 * panels[j >> 2][4 * i + (j & 3)]. One loop then serves four columns from one array, and a loop
 * costs more than its arithmetic. Spare columns of the last panel are ignored. V8 sweeps a plain
 * array of doubles a fifth faster than a Float64Array.
 */
export type Panels = readonly number[][];

export function createPanels(rows: number, width: number): Panels {
  return tabulate(Math.ceil(width / 4), () => new Array<number>(4 * rows).fill(NaN));
}

// Below this a sum of squares has lost digits to underflow, and the column counts as zero.
const UNDERFLOW = 1e-290;

/** Householder QR of a tall matrix that arrives in blocks of rows. Only R is kept. */
export class StreamingQr {
  /** R by rows, with a non-negative diagonal. */
  readonly triangle: number[][];
  /** Each column's product with the pivot column. */
  private readonly products: Float64Array;
  /** The multiple of the pivot column that the reflection takes from each column. */
  private readonly factors: Float64Array;

  constructor(private readonly width: number) {
    this.triangle = tabulate(width, () => tabulate(width, () => 0));
    this.products = new Float64Array(width + 3);
    this.factors = new Float64Array(width + 3);
  }

  /** Replaces R by the triangle of R stacked on the block, which is overwritten. */
  absorb(panels: Panels): void {
    const { triangle, products, factors, width } = this;
    for (let c = 0; c < width; c += 4) this.firstProducts(panels, c);
    for (let j = 0; j < width; j++) {
      const row = triangle[j];
      const head = row[j];
      const isZero = products[j] < UNDERFLOW;
      const norm = isZero ? head : Math.sqrt(head * head + products[j]);
      row[j] = norm;
      for (let c = j + 1; c < width; c++) {
        // The reflector is head + norm above the block's column j.
        factors[c] = isZero ? 0 : (row[c] + products[c] / (head + norm)) / norm;
        if (!isZero) row[c] = (head * row[c] + products[c]) / norm;
      }
      if ((j & 3) < 3 && j + 1 < width) this.reflectOwnPanel(panels[j >> 2], j);
      for (let c = (j | 3) + 1; c < width; c += 4) this.reflectPanel(panels, j, c);
    }
  }

  /** The products of column 0 with the four columns from c. */
  private firstProducts(panels: Panels, c: number): void {
    const [pivots, panel] = [panels[0], panels[c >> 2]];
    let sum0 = 0,
      sum1 = 0,
      sum2 = 0,
      sum3 = 0;
    for (let i = 0; i < panel.length; i += 4) {
      const pivot = pivots[i];
      sum0 += pivot * panel[i];
      sum1 += pivot * panel[i + 1];
      sum2 += pivot * panel[i + 2];
      sum3 += pivot * panel[i + 3];
    }
    this.products.set([sum0, sum1, sum2, sum3], c);
  }

  /** Reflects the columns after pivot j in its panel, and takes their products with j + 1. */
  private reflectOwnPanel(panel: number[], j: number): void {
    const { factors } = this;
    const factor1 = factors[j + 1],
      factor2 = factors[j + 2],
      factor3 = factors[j + 3];
    let sum1 = 0,
      sum2 = 0,
      sum3 = 0;
    if ((j & 3) === 0) {
      for (let i = 0; i < panel.length; i += 4) {
        const pivot = panel[i];
        const next = (panel[i + 1] -= factor1 * pivot);
        sum1 += next * next;
        sum2 += next * (panel[i + 2] -= factor2 * pivot);
        sum3 += next * (panel[i + 3] -= factor3 * pivot);
      }
    } else if ((j & 3) === 1) {
      for (let i = 1; i < panel.length; i += 4) {
        const pivot = panel[i];
        const next = (panel[i + 1] -= factor1 * pivot);
        sum1 += next * next;
        sum2 += next * (panel[i + 2] -= factor2 * pivot);
      }
    } else {
      for (let i = 3; i < panel.length; i += 4) {
        const next = (panel[i] -= factor1 * panel[i - 1]);
        sum1 += next * next;
      }
    }
    this.products.set([sum1, sum2, sum3], j + 1);
  }

  /** The same for the four columns from c, in a later panel. */
  private reflectPanel(panels: Panels, j: number, c: number): void {
    const { factors } = this;
    const [pivots, nexts, panel] = [panels[j >> 2], panels[(j + 1) >> 2], panels[c >> 2]];
    const factor0 = factors[c],
      factor1 = factors[c + 1],
      factor2 = factors[c + 2],
      factor3 = factors[c + 3];
    let sum0 = 0,
      sum1 = 0,
      sum2 = 0,
      sum3 = 0;
    for (let i = 0; i < panel.length; i += 4) {
      const pivot = pivots[i + (j & 3)];
      const first = (panel[i] -= factor0 * pivot);
      const next = nexts[i + ((j + 1) & 3)];
      sum0 += next * first;
      sum1 += next * (panel[i + 1] -= factor1 * pivot);
      sum2 += next * (panel[i + 2] -= factor2 * pivot);
      sum3 += next * (panel[i + 3] -= factor3 * pivot);
    }
    this.products.set([sum0, sum1, sum2, sum3], c);
  }
}
