import { OPS } from "#dist/conformance/protocol.js";
import { FINDINGS, type Finding } from "./findings.js";
import { ROUTINES, type Routine } from "./routines.js";
import { LIMITS, type Score, runCode } from "./score.js";

const table = (header: string[], rows: string[][]): string =>
  [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");

const label = ({ library, name }: Routine): string => `${library} \`${name}\``;

const link = ({ kind, title }: Finding): string =>
  `[${kind}](#${title
    .toLowerCase()
    .replace(/[^\p{L}\d _-]/gu, "")
    .replaceAll(" ", "-")})`;

function digitRows(scores: readonly Score[], filed: Map<Finding, string[]>): string[][] {
  return OPS.flatMap((op) =>
    scores
      .filter(({ routine }) => routine.ops.includes(op))
      .map(({ routine, report, underConventions }) => {
        const asked = report.cases.filter(
          (result) => result.op === op && result.status !== "unsupported",
        );
        const digits = asked.flatMap((result) => result.digits ?? []).sort((a, b) => a - b);
        const failed = asked.filter(({ failure }) => failure).map(({ id }) => id);
        const findings = FINDINGS.filter(
          (each) =>
            each.wrappers.includes(routine.wrapper) &&
            filed.get(each)?.some((id) => failed.includes(id)),
        );
        const shown = [digits[digits.length >> 1], digits[0]].map(
          (value) => value?.toFixed(1) ?? "-",
        );
        const again = underConventions?.ops.find((row) => row.op === op);
        const isChanged = again && findings.some(({ kind }) => kind === "convention");
        return [
          `\`${op}\``,
          label(routine),
          `${asked.length - failed.length} of ${asked.length}`,
          ...shown,
          findings.map(link).join(", "),
          isChanged ? `${again.passed} of ${again.passed + again.failed}` : "",
        ];
      }),
  );
}

function findingText(
  finding: Finding,
  ids: readonly string[],
  settled: ReadonlySet<string>,
): string {
  const { title, text, reproduction, wrappers, kind, conventions } = finding;
  const cases = [...new Set(ids)];
  const confirmed = cases.filter((id) => settled.has(id));
  if (confirmed.length === 0) throw new Error(`mpmath settles no case of "${title}"`);
  const { language } = ROUTINES.find(({ wrapper }) => wrapper === wrappers[0]) as Routine;
  const parts = [
    `### ${title}`,
    `A ${kind}${conventions ? `, for \`--convention ${conventions}\`` : ""}. ${text}`,
    cases.length === 1
      ? `It shows in \`${cases[0]}\`, which mpmath settles.`
      : `It shows in ${cases.length} cases, such as \`${confirmed[0]}\`. mpmath settles ${confirmed.length === cases.length ? "them all" : confirmed.length}.`,
  ];
  if (reproduction) {
    parts.push(
      `\`\`\`${language}\n${reproduction}\n\`\`\``,
      `\`\`\`text\n${runCode(language, reproduction)}\n\`\`\``,
    );
  }
  return parts.join("\n\n");
}

export function formatScoreboard(
  scores: readonly Score[],
  filed: Map<Finding, string[]>,
  settled: ReadonlySet<string>,
): string {
  const findings = FINDINGS.flatMap((finding) =>
    filed.has(finding) ? findingText(finding, filed.get(finding) ?? [], settled) : [],
  );
  return `# Scoreboard

How ${scores.length} routines from Debian's Python, R and Octave packages fare against the oracle. \`npm run scoreboard\` writes this
page, and needs the packages that \`.ci/run\` installs.

Each routine gets the cases of the standard suite, in edition 2, that it can do, up to ${LIMITS.cells} cells or a series of ${LIMITS.series.toLocaleString("en-US")}, and no
bad input. Its wrapper, in \`bench/scoreboard\`, converts conventions such as the Matérn's range, and never
mends an answer. A routine that takes covariances as its input gets them from the example adapters.

## Correct digits

[Correct digits](fixtures.md#tolerances) run from 0 to 16, and cover the answers that were numbers. \`reml\` needs only three
or four, and \`simulate\` has none. A failure is often no mistake: follow its link.
A routine with [another definition](check.md#conventions) is run again under that, on the cases that it can answer.

${table(["Op", "Routine", "Passed", "Median digits", "Worst digits", "Failures are a", "Under its conventions"], digitRows(scores, filed))}

## Disagreements

A _convention_ is another definition of the answer. A _limit_ is an inaccuracy or a refusal that follows from the
routine's method. A _fault_ is a wrong answer or a crash where the routine should work.

mpmath, at 60 digits, recomputes each disputed case of up to ${LIMITS.mpmath} cells, and agrees with the oracle on all of them. For
simulated fields, it confirms that the covariance is positive definite. The run fails if a disagreement fits none
of the entries below, or if an entry no longer shows.

${findings.join("\n\n")}

## What each routine is asked

${table(
  ["Routine", "Version", "Models"],
  scores.map(({ routine, version }) => [label(routine), version, routine.scope]),
)}
`;
}
