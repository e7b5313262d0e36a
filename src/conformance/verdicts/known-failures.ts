import { FAILURE_KINDS } from "./judge.js";
import type { FailureKind, Trial } from "./judge.js";

/** A case that is expected to fail. A bare id accepts any failure. */
export type KnownFailure =
  | string
  | {
      readonly id: string;
      /** `unsupported` is for a case that `strict` is to accept as that. */
      readonly kind: FailureKind | "unsupported";
      /** For `wrong-value`, where it is required: the failure's `accuracy`. */
      readonly digits?: number;
    };

/** Rounding errors differ between machines, so a wrong value may lose this many digits more. */
const SLACK = 0.5;

export const idOf = (entry: KnownFailure): string => (typeof entry === "string" ? entry : entry.id);

export const isUnsupported = (entry: KnownFailure): boolean =>
  typeof entry !== "string" && entry.kind === "unsupported";

/** Throws if an entry pins no kind of failure, or digits that do not go with its kind. */
export function requireEntry(entry: KnownFailure, place: string): void {
  if (typeof entry === "string") return;
  const kinds = [...FAILURE_KINDS, "unsupported"];
  if (!kinds.includes(entry?.kind)) {
    throw new Error(
      `${place}: write one case id a line, and after it the kind of its failure; "${entry?.kind}" is none of ${kinds.join(", ")}`,
    );
  }
  const { kind, digits } = entry;
  if (
    kind === "wrong-value"
      ? !(typeof digits === "number" && digits >= 0 && digits <= 16)
      : digits !== undefined
  ) {
    throw new Error(
      `${place}: wrong-value needs its correct digits, from 0 to 16, and no other kind takes any`,
    );
  }
}

/** How a failure stands with the list: known, unlisted, or worse than listed, with the reason. */
export function standing(
  { fixture, verdict }: Trial,
  list: readonly KnownFailure[],
): { isKnown: boolean; excess?: string } {
  const entries = list.filter((each) => idOf(each) === fixture.id);
  if (verdict.status !== "failed" || entries.length === 0) return { isKnown: false };
  for (const entry of entries) {
    if (typeof entry === "string") continue;
    const [digits, accuracy] = [entry.digits ?? 0, verdict.accuracy ?? 0];
    if (entry.kind !== verdict.kind)
      return {
        isKnown: false,
        excess: `it is listed as ${entry.kind}, and is now ${verdict.kind}`,
      };
    if (accuracy < digits - SLACK)
      return {
        isKnown: false,
        excess: `it is listed with ${digits} correct digits, and now has ${accuracy}`,
      };
  }
  return { isKnown: true };
}

export function unpinnedWarnings(list: readonly KnownFailure[]): string[] {
  const count = list.filter((entry) => typeof entry === "string").length;
  if (count === 0) return [];
  return [
    `${count} of the known failures ${count === 1 ? "is an id" : "are ids"} alone, so any wrong answer is accepted there. ` +
      "Write the list again with --write-known-failures, which pins each failure's kind and digits.",
  ];
}
