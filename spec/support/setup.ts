import fc from "fast-check";
import { countDrawsOnce } from "../claims/record.js";
import { DEPTH, SEED } from "./settings.js";

fc.configureGlobal({ seed: SEED, numRuns: 50 * DEPTH });
countDrawsOnce();
