// How far short of the maximum a wrong REML fit stopped.

import type { Inputs, Outputs } from "../../oracle/operations.js";
import { LIBRARY } from "../adapters/library.js";
import { isModerate } from "../cases/size.js";
import { formulasOf } from "../conventions/conventions.js";
import type { Trial } from "../verdicts/judge.js";

/** A likelihood ratio this near to 1 changes no inference. */
const NEGLIGIBLE = 0.01;

function lossOf({ fixture, answer }: Trial): number {
  const { y, x } = fixture.input as Inputs["reml"];
  const restricted = !formulasOf(fixture).includes("ml-for-reml");
  const at = (fit: unknown): number => {
    const { phi1, phi2, variance } = fit as Outputs["reml"];
    const [axis1, axis2] = [phi1, phi2].map(
      (phi, k) =>
        ({ kind: "ar", phi: [phi].flat(2), variance: k ? 1 : [variance].flat()[0] }) as const,
    );
    return LIBRARY["log-likelihood"]({
      y,
      x,
      restricted,
      model: { kind: "separable", axis1, axis2 },
    }).value;
  };
  try {
    return "output" in answer ? Math.max(0, at(fixture.expected) - at(answer.output)) : Infinity;
  } catch {
    // The fit is not stationary, or its variance is not positive.
    return Infinity;
  }
}

/** Advice on the wrong fits among these failures, none of which a known mistake explains. */
export function lostLikelihood(failures: readonly Trial[]): string[] {
  const fits = failures.flatMap((trial) => {
    const { fixture, verdict } = trial;
    const isFit =
      fixture.op === "reml" &&
      verdict.status === "failed" &&
      verdict.kind === "wrong-value" &&
      isModerate(fixture);
    return isFit ? { loss: lossOf(trial), digits: verdict.accuracy ?? 0 } : [];
  });
  const loss = Math.max(...fits.map((fit) => fit.loss));
  if (!Number.isFinite(loss)) return [];
  const digits = Math.floor(10 * Math.min(...fits.map((fit) => fit.digits))) / 10;
  const which =
    fits.length === 1 ? "The wrong reml fit falls" : `The ${fits.length} wrong reml fits fall`;
  const amount = `${which} short of the greatest log-likelihood by ${fits.length === 1 ? "" : "at most "}${loss.toPrecision(2)}`;
  return [
    loss > NEGLIGIBLE
      ? `${amount}, which is more than an optimiser's last steps would gain.`
      : `${amount}, which changes no inference: the optimiser stopped a little early. To pass, let it run until a step gains under ` +
        `1e-10 of the log-likelihood (in SciPy, ftol and xtol)${digits >= 1 ? `, or add --digits ${digits}` : ""}.`,
  ];
}
