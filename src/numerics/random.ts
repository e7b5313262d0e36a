import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { mersenne } from "pure-rand/generator/mersenne";
import { refuse } from "./validate.js";

/** A seeded source that fills arrays with standard normals, by Marsaglia's polar method. */
export function normalSource(seed: number): (target: Float64Array) => Float64Array {
  if (typeof seed !== "number" || seed >>> 0 !== seed) {
    refuse("seed", "an integer from 0 to 4294967295", seed);
  }
  const generator = mersenne(seed);
  return (target) => {
    for (let i = 0; i < target.length;) {
      const u = 2 * uniformFloat64(generator) - 1;
      const v = 2 * uniformFloat64(generator) - 1;
      const radius = u * u + v * v;
      if (radius >= 1 || radius === 0) continue;
      const scale = Math.sqrt((-2 * Math.log(radius)) / radius);
      target[i++] = u * scale;
      if (i < target.length) target[i++] = v * scale;
    }
    return target;
  };
}
