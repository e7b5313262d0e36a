// Random values, which spread wider at each attempt.

import type { Fraction } from "mathjs";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { fraction } from "../fractions.js";
import * as exact from "../instances/exact.js";
import type { Exact } from "../instances/exact.js";

/** A dense matrix with a longer side would take too many steps to invert. */
const LARGEST_DENSE = 8;

const gram = (a: Exact): Exact => exact.multiply(a, exact.transpose(a));
const corner = (a: Exact, rows: number, cols: number): Exact =>
  a.slice(0, rows).map((row) => row.slice(0, cols));

export class Draws {
  attempt = 0;
  private readonly generator;

  constructor(seed: number) {
    this.generator = xoroshiro128plus(seed);
  }

  between(least: number, most: number): number {
    return uniformInt(this.generator, least, most);
  }

  oneOf<T>(options: readonly T[]): T {
    return options[this.between(0, options.length - 1)];
  }

  /** From 0. */
  magnitude(): number {
    return this.between(0, Math.min(this.attempt, 1) + Math.floor(Math.sqrt(this.attempt) / 2.5));
  }

  integer(): number {
    return this.magnitude() * (this.between(0, 3) === 0 ? -1 : 1);
  }

  real(): Fraction {
    const reach = this.attempt < 8 ? 3 : 3 * 10 ** Math.max(0, this.between(-4, 4));
    return fraction(
      this.between(-reach, reach),
      this.attempt < 8 ? 1 : this.between(1, this.between(0, 4) === 0 ? 10 * reach : 4),
    );
  }

  private dense(rows: number, cols: number, reach = 3): Exact {
    return exact.tabulate(rows, cols, () => fraction(this.between(-reach, reach)));
  }

  /** Cayley's transform of a skew matrix, with the signs of some columns changed. */
  private orthogonal(size: number): Exact {
    const any = this.dense(size, size, 1);
    const skew = exact.subtract(any, exact.transpose(any));
    const lifted = exact.add(exact.identity(size), skew);
    const signs = lifted.map(() => fraction(this.oneOf([1, -1])));
    return exact
      .multiply(exact.transpose(lifted), exact.inverse(lifted))
      .map((row) => row.map((entry, j) => entry.mul(signs[j])));
  }

  /** P D P^-1, for a diagonal D with these values: a projection, or a reflection. */
  private similar(size: number, values: readonly number[]): Exact {
    const basis = this.between(0, 1) ? this.orthogonal(size) : this.dense(size, size, 2);
    const diagonal = exact.tabulate(size, size, (i, j) =>
      fraction(i === j ? this.oneOf(values) : 0),
    );
    const inverse = exact.eliminate(basis).inverse;
    return inverse ? exact.multiply(exact.multiply(basis, diagonal), inverse) : diagonal;
  }

  /** Of the kinds that meet the usual equalities: sparse, of low rank, orthogonal, idempotent. */
  private special(rows: number, cols: number): Exact {
    const size = Math.max(rows, cols);
    const shaped = (keeps: (i: number, j: number) => boolean): Exact =>
      exact.tabulate(rows, cols, (i, j) => fraction(keeps(i, j) ? this.oneOf([1, 1, -1, 2]) : 0));
    const cheap = [
      () => shaped((i, j) => i === j),
      () => exact.tabulate(rows, cols, (i, j) => fraction(i === j ? 1 : 0)),
      () => shaped((i, j) => i === j || j === i + 1),
      () => shaped((i, j) => rows - i === cols - j),
    ];
    const costly = [
      () => shaped((i, j) => i < j),
      () => shaped(() => this.between(0, 2) === 0),
      () => exact.multiply(this.dense(rows, 1, 2), this.dense(1, cols, 2)),
      () => corner(this.orthogonal(size), rows, cols),
      () => corner(this.similar(size, [0, 1]), rows, cols),
      () => corner(this.similar(size, [-1, 1]), rows, cols),
    ];
    return this.oneOf(size > LARGEST_DENSE ? cheap : [...cheap, ...costly, ...costly])();
  }

  matrix(rows: number, cols: number, isSpecial: boolean): Exact {
    return isSpecial || Math.max(rows, cols) > LARGEST_DENSE
      ? this.special(rows, cols)
      : this.dense(rows, cols);
  }

  /** The same matrix if it has the property already, and otherwise one made from it. */
  static symmetric(a: Exact): Exact {
    return exact.isSymmetric(a) ? a : exact.add(a, exact.transpose(a));
  }

  static semidefinite(a: Exact, isDefinite: boolean): Exact {
    if (exact.isSemidefinite(a, isDefinite)) return a;
    return isDefinite ? exact.add(gram(a), exact.identity(a.length)) : gram(a);
  }
}
