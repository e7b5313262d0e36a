// Conventions that only give a parameter another meaning. The request is put in the adapter's
// terms and its answer is read back, so the oracle's own answer and tolerance stand, at any size.

import type { AnisotropicMatern, ArAxis, Matern } from "../../models/types.js";
import { arShare } from "../../oracle/autoregression.js";
import { real, toDouble } from "../../oracle/numbers.js";
import { Refusal } from "../../oracle/operations.js";
import type { Op } from "../../oracle/operations.js";
import { isRecord } from "../protocol.js";

export interface Translation {
  /** The fields that change, in any object within an input. */
  ask(part: Record<string, unknown>): object | undefined;
  /** From an output in the adapter's terms to one in the protocol's. */
  read?(op: Op, output: Record<string, unknown>): object | undefined;
}

/** The innovation variance over the marginal one, or 1 where there is none, so that a bad model stays bad. */
function shareOf(phi: unknown): ReturnType<typeof real> {
  try {
    return arShare([phi].flat(2) as number[]);
  } catch (error) {
    if (error instanceof Refusal) return real(1);
    throw error;
  }
}

const negated = (value: unknown): unknown =>
  Array.isArray(value) ? value.map(negated) : typeof value === "number" ? 0 - value : value;

/** `range` is the adapter's parameter at which its Bessel argument is the protocol's. */
const maternRange = (range: (model: Pick<Matern, "nu" | "rho">) => number): Translation => ({
  ask(part) {
    const { kind, nu, rho } = part as unknown as Matern | AnisotropicMatern;
    const own = (each: number): number => (nu > 0 && each > 0 ? range({ nu, rho: each }) : each);
    if (kind === "anisotropic-matern") return { rho: rho.map(own) };
    return kind === "matern" ? { rho: own(rho) } : undefined;
  },
});

const inCycles = (value: unknown): unknown =>
  Array.isArray(value) ? value.map(inCycles) : (value as number) / (2 * Math.PI);

/** In the order in which they are applied to a request: the share needs phi with the protocol's sign. */
export const TRANSLATIONS: Readonly<Record<string, Translation>> = {
  "innovation-variance": {
    ask(part) {
      const axis = part as unknown as ArAxis;
      return axis.kind === "ar"
        ? { variance: toDouble(shareOf(axis.phi).times(real(axis.variance))) }
        : undefined;
    },
    read: (op, { phi1, phi2, variance }) =>
      op === "reml" && typeof variance === "number"
        ? { variance: variance / shareOf(phi1).times(shareOf(phi2)).toNumber() }
        : undefined,
  },
  "phi-sign": {
    ask: ({ kind, phi }) => (kind === "ar" ? { phi: negated(phi) } : undefined),
    read: (_, output) =>
      Object.fromEntries(
        ["phi1", "phi2"].flatMap((name) => (name in output ? [[name, negated(output[name])]] : [])),
      ),
  },
  "matern-sqrt-2nu": maternRange(({ rho }) => rho / Math.SQRT2),
  "matern-plain-range": maternRange(({ nu, rho }) => rho / (2 * Math.sqrt(nu))),
  "matern-sqrt-8nu": maternRange(({ rho }) => rho * Math.SQRT2),
  "matern-inverse-range": maternRange(({ nu, rho }) => (2 * Math.sqrt(nu)) / rho),
  "frequency-in-cycles": {
    ask: (part) =>
      Object.fromEntries(
        ["frequencies", "lambda"].flatMap((name) =>
          name in part ? [[name, inCycles(part[name])]] : [],
        ),
      ),
  },
};

/** The input in the adapter's terms. Grids hold no object, and are not copied. */
export function translated<T>(part: T, translations: readonly Translation[]): T {
  if (Array.isArray(part))
    return (isRecord(part[0]) ? part.map((each) => translated(each, translations)) : part) as T;
  if (!isRecord(part)) return part;
  const inner = Object.fromEntries(
    Object.entries(part).map(([name, value]) => [name, translated(value, translations)]),
  );
  return translations.reduce((own, { ask }) => ({ ...own, ...ask(own) }), inner) as T;
}

export const readBack = (op: Op, output: unknown, translations: readonly Translation[]): unknown =>
  isRecord(output)
    ? translations.reduceRight((own, { read }) => ({ ...own, ...read?.(op, own) }), output)
    : output;
