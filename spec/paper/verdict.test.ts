import { describe, expect, it } from "vitest";
import { normalSource } from "../../src/numerics/random.js";
import { judge, relativeError } from "../../src/paper/experiments/verdict.js";
import { SEED } from "../support/settings.js";

describe("a limit", () => {
  it.each([
    ["2.392", 2.39151, "agrees"],
    ["2.392", 2.39149, "disagrees"],
    ["2.392", 2.39251, "disagrees"],
    ["5242", 5242.44, "agrees"],
    ["5242", 5242.6, "disagrees"],
    ["1.0", 1.0004, "agrees"],
    ["1.0", 1.02, "disagrees"],
  ])("printed %s, computed %f: %s", (printed, computed, verdict) => {
    expect(judge({ n: null, printed }, computed)).toEqual({
      verdict,
      standardError: null,
      z: null,
    });
  });
});

describe("a Monte Carlo cell", () => {
  const judged = (quantity, printed, computed) => judge({ n: 20, quantity, printed }, computed);

  it("agrees up to three standard errors, on either side", () => {
    // 10 sqrt(2 / 999) = 0.44744
    const verdicts = ["8.657", "8.658", "11.342", "11.343"].map(
      (printed) => judged("scaled-variance", printed, 10).verdict,
    );
    expect(verdicts).toEqual(["disagrees", "agrees", "agrees", "disagrees"]);
  });

  it("scores a ratio by its own error", () => {
    // 2 sqrt(4 (1 - 1/2) / 999) = 0.089487
    expect(judged("ratio-to-glse", "1.900", 2).z).toBeCloseTo(-0.1 / 0.089487, 4);
  });

  it("has a finite score where the ratio is 1, or a rounding error under it", () => {
    expect(judged("ratio-to-glse", "1.0", 1 - 1e-16).verdict).toBe("agrees");
    expect(judged("ratio-to-glse", "1.002", 1).verdict).toBe("disagrees");
  });

  it.each([1.001, 1.5, 40])(
    "has the spread that repeated experiments show, at ratio %f",
    (ratio) => {
      const [draws, repeats] = [200, 600];
      const fill = normalSource(SEED);
      const squares = (values) => values.reduce((sum, value) => sum + value * value, 0);
      const logs = Array.from({ length: repeats }, () => {
        // Centring costs one degree of freedom.
        const [best, extra] = [0, 1].map(() => fill(new Float64Array(draws - 1)));
        const own = squares(best.map((value, k) => value + Math.sqrt(ratio - 1) * extra[k]));
        return [Math.log(own / (draws - 1) / ratio), Math.log(own / squares(best) / ratio)];
      });
      ["scaled-variance", "ratio-to-glse"].forEach((quantity, k) => {
        const spread = Math.sqrt(squares(logs.map((pair) => pair[k])) / repeats);
        const error = Math.abs(spread / relativeError(quantity, ratio, draws) - 1);
        expect(error).toBeLessThan(5 / Math.sqrt(2 * repeats));
      });
    },
  );
});
