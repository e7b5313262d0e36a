/** Why a raster must be held in memory to be fitted. */
export class NeedsMemory extends Error {}
