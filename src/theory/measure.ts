// The regression spectral measure M of Section 3, where it has finitely many jumps.

import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import type { Atom } from "../models/types.js";
import { LatticeError } from "../numerics/errors.js";
import { refuse, requireEach, requireFinite, requirePair } from "../numerics/validate.js";

/** Masses and frequencies that differ by less than this, relatively, are rounded equals. */
export const ROUNDING = 1e-12;

/** The frequency in (-pi, pi] that is the same as `lambda` on the lattice. */
export function wrapFrequency(lambda: number): number {
  const wrapped = lambda - 2 * Math.PI * Math.round(lambda / (2 * Math.PI));
  return Math.abs(wrapped) > Math.PI - ROUNDING ? Math.PI : wrapped + 0;
}

export function isSameFrequency(a: readonly number[], b: readonly number[]): boolean {
  return a.every((lambda, k) => Math.abs(wrapFrequency(lambda - b[k])) < ROUNDING);
}

/** The integral of a function against the measure, from its values at the atoms. */
export function integrate(atoms: readonly Atom[], values?: readonly number[]): Matrix {
  const masses = atoms.map(({ mass }, k) => new Matrix(mass as number[][]).mul(values?.[k] ?? 1));
  return masses.reduce((sum, mass) => sum.add(mass));
}

/** In increasing order, of the matrix with rows and columns divided by `scales`. */
export function scaledEigenvalues(matrix: Matrix, scales: number[]): number[] {
  const scaled = matrix.clone().divRowVector(scales).divColumnVector(scales);
  return new EigenvalueDecomposition(scaled, { assumeSymmetric: true }).realEigenvalues;
}

/**
 * Checks that the atoms form a measure whose total, R(0, 0), is nonsingular: condition (d).
 * Returns the roots of that total's diagonal, the scales on which ranks are judged.
 */
export function requireMeasure(atoms: readonly Atom[]): number[] {
  const requireAtom = (atom: Atom, place: string): void => {
    requirePair(atom?.lambda, `${place}.lambda`);
    const p = atoms[0].mass?.length;
    const requireRow = (row: readonly number[], name: string): void => {
      requireEach(row, name, requireFinite);
      if (row.length !== p || atom.mass.length !== p) {
        refuse(`${place}.mass`, `a ${p} x ${p} matrix`, atom.mass);
      }
    };
    requireEach(atom.mass, `${place}.mass`, requireRow, 1);
  };
  requireEach(atoms, "atoms", requireAtom, 1);
  const total = integrate(atoms);
  const scales = total.diag().map((value) => Math.sqrt(Math.abs(value)) || 1);
  atoms.forEach((atom, k) => {
    const mass = integrate([atom]);
    const skew = Matrix.sub(mass, mass.transpose()).divRowVector(scales).divColumnVector(scales);
    if (skew.max() > ROUNDING || scaledEigenvalues(mass, scales)[0] < -ROUNDING) {
      throw new LatticeError(
        "invalid-input",
        `atoms[${k}].mass must be symmetric and positive semidefinite`,
      );
    }
  });
  if (scaledEigenvalues(total, scales)[0] < 64 * Number.EPSILON * scales.length) {
    throw new LatticeError(
      "rank-deficient",
      "the masses add up to a singular R(0, 0): the regressors are collinear in the limit",
    );
  }
  return scales;
}
