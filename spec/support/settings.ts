function wholeNumber(name: string, fallback: number, least: number): number {
  const text = process.env[name];
  const value = text ? Number(text) : fallback;
  if (!Number.isSafeInteger(value) || value < least) {
    throw new Error(`${name} must be a whole number of at least ${least}, not "${text}"`);
  }
  return value;
}

export const SEED = wholeNumber("LATTICE_PBE_SEED", 1911, 0);
export const DEPTH = wholeNumber("LATTICE_PBE_DEPTH", 1, 1);

/** fast-check parameters for a property that needs its own number of runs. */
export const runs = (count: number) => ({ numRuns: count * DEPTH });
