import fc from "fast-check";
import { DEPTH, SEED } from "./settings.js";

fc.configureGlobal({ seed: SEED, numRuns: 50 * DEPTH });
