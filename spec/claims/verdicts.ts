// From the results of tests to a verdict on each claim.
import { formatColumns } from "../../src/render/tables.js";
import { type Bearing, CLAIMS, VERDICTS } from "./claims.js";
import { combined, formatReach, type Reach } from "./reach.js";

export interface Outcome extends Bearing {
  file: string;
  /** The names of the enclosing blocks and of the test. Empty if the file itself failed. */
  path: string[];
  hasPassed: boolean;
  /** Generated cases. */
  draws?: number;
  /** Statements of a proof file. */
  statements?: number;
  /** Of a law of the five families. */
  reach?: Reach;
}

export const distinct = <T>(values: T[]) => [...new Set(values)];

function rowOf(claim: string, outcomes: Outcome[], seed: number) {
  const own = outcomes.filter((each) => each.claim === claim);
  const strongest = VERDICTS.find((verdict) => own.some((each) => each.verdict === verdict));
  const scopes = own.filter(({ verdict }) => verdict === strongest).map(({ scope }) => scope);
  const cases = own.reduce((sum, { draws, statements }) => sum + (statements ?? draws ?? 1), 0);
  return [
    CLAIMS[claim],
    own.every(({ hasPassed }) => hasPassed) ? (strongest ?? "not checked") : "FAILED",
    distinct(scopes).sort().join("; "),
    `${cases}`,
    own.some(({ draws }) => draws) ? `${seed}` : "-",
  ];
}

/** Claim, verdict, scope, cases and seed. */
export const rowsOf = (outcomes: Outcome[], seed: number) =>
  Object.keys(CLAIMS).map((claim) => rowOf(claim, outcomes, seed));

export function replay({ file, path }: Outcome, seed: number, depth: number) {
  const pattern = `^${path.join(" ").replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")}$`;
  const filter = path.length > 0 ? ` -t '${pattern.replaceAll("'", "'\\''")}'` : "";
  return `LATTICE_PBE_SEED=${seed} ${depth > 1 ? `LATTICE_PBE_DEPTH=${depth} ` : ""}npm test -- ${file}${filter}`;
}

export function formatVerdicts(
  outcomes: Outcome[],
  isComplete: boolean,
  seed: number,
  depth: number,
) {
  const rows = rowsOf(outcomes, seed).filter(
    ([, verdict]) => isComplete || verdict !== "not checked",
  );
  const failures = outcomes.filter(({ hasPassed }) => !hasPassed);
  const reaches = Object.entries(CLAIMS).flatMap(([claim, title]) => {
    const own = outcomes.flatMap((each) => (each.claim === claim && each.reach) || []);
    return own.length > 0 ? [[title, combined(own)]] : [];
  });
  return [
    isComplete ? "" : "\nOnly some of the tests ran, and these verdicts rest on them alone.",
    formatColumns([["claim", "verdict", "scope", "cases", "seed"], ...rows], 3) +
      (rows.some(([, , scope]) => scope.includes("*"))
        ? "* Some steps are in prose: see docs/claims.md.\n"
        : ""),
    ...(reaches.length > 0 ? [formatReach(reaches)] : []),
    ...failures.map((each) => {
      const what = each.path.length > 0 ? CLAIMS[each.claim] : `${each.file}, outside its tests`;
      return `FAILED ${what}\n  replay: ${replay(each, seed, depth)}`;
    }),
  ].join("\n");
}
