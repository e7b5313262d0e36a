import { createRequire } from "node:module";
import type * as mathjs from "mathjs";

/** mathjs as one bundled file, which loads in a sixth of the time of its thousand modules. */
export const math: typeof mathjs = createRequire(import.meta.url)("mathjs/lib/browser/math.js");
