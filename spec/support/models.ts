export const ar = (phi: number[], variance = 1) => ({ kind: "ar", phi, variance });
export const maternOf = (nu: number, rho: number, variance = 1) => ({
  kind: "matern",
  nu,
  rho,
  variance,
});
export const ma = (theta: number[][], innovationVariance = 1) => ({
  kind: "ma",
  theta,
  innovationVariance,
});
export const turned = (nu, rho, angle, variance = 1) => ({
  kind: "anisotropic-matern",
  nu,
  rho,
  angle,
  variance,
});
export const times = (axis1, axis2) => ({ kind: "separable", axis1, axis2 });

/** The paper's AR(2), with roots (2/3)(1 +- sqrt(3) i). */
export const AR2 = ar([3 / 4, -9 / 16]);

export const POLYNOMIAL = [{ power: [1, 1] }];
export const HARMONIC = [{ frequency: [Math.PI / 2, Math.PI / 2] }];
export const MIXED = [{}, ...HARMONIC];
