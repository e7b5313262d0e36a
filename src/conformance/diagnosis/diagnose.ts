import { elementTolerances, flatten, readOutput } from "../verdicts/compare.js";
import type { Trial } from "../verdicts/judge.js";
import type { Diagnosis } from "../reports/report.js";
import { MISTAKES } from "./catalogue.js";
import type { Mistake } from "./mistake.js";
import { leadsTo, shows, symptoms } from "./symptoms.js";

/** Mistakes that together give an answer. */
type Explanation = readonly Mistake[];

/** Pairs are tried among this many of the best-supported mistakes. */
const MOST_SUSPECTS = 4;

/** "silent" if the mistakes would not show in this case. */
function test(trial: Trial, explanation: Explanation): "explains" | "contradicts" | "silent" {
  const { fixture, answer, original } = trial;
  if (!("output" in answer)) return "silent";
  const [{ skips, rounding }] = explanation;
  if (!fixture.expected) return skips === fixture.error ? "explains" : "silent";
  const got = readOutput(answer.output, fixture.expected);
  // Some mistakes give all zeros, but so does any stub.
  if (Array.isArray(got) && !got.some(Boolean)) return "silent";
  const wrong = symptoms(fixture, explanation);
  let explains = wrong.some((symptom) => shows(answer.output, symptom));
  if (rounding && !explains) {
    const bounds = elementTolerances(fixture.expected, fixture.tolerance);
    explains =
      Array.isArray(got) && rounding.matches({ got, expected: flatten(fixture.expected), bounds });
  }
  // On a shrunk case, with its zeros and ones, mistakes coincide. Its original must agree.
  if (explains) return original ? test(original, explanation) : "explains";
  return wrong.length > 0 || rounding ? "contradicts" : "silent";
}

interface Finding {
  readonly trial: Trial;
  explanations: Explanation[];
  readonly contradicted: Mistake[];
}

function examine(trial: Trial): Finding {
  const results = MISTAKES.map((mistake) => test(trial, [mistake]));
  return {
    trial,
    explanations: MISTAKES.filter((_, i) => results[i] === "explains").map((one) => [one]),
    contradicted: MISTAKES.filter((_, i) => results[i] === "contradicts"),
  };
}

/** The number of failures that each mistake has a part in explaining. */
function support(findings: readonly Finding[]): Map<Mistake, number> {
  const counts = new Map<Mistake, number>();
  for (const { explanations } of findings) {
    for (const mistake of new Set(explanations.flat())) {
      counts.set(mistake, (counts.get(mistake) ?? 0) + 1);
    }
  }
  return counts;
}

function tryPairs(findings: readonly Finding[]): void {
  const suspects = [...support(findings)]
    .filter(([mistake]) => mistake.imitations && !mistake.rounding)
    .sort((a, b) => b[1] - a[1])
    .slice(0, MOST_SUSPECTS)
    .map(([mistake]) => mistake);
  const pairs = suspects.flatMap((a) => suspects.filter((b) => b !== a).map((b) => [a, b]));
  for (const finding of findings) {
    if (finding.explanations.length > 0) continue;
    finding.explanations = pairs.filter((pair) => test(finding.trial, pair) === "explains");
  }
}

/** A mistake that fits some of an op's failures, but is refuted by as many, is a coincidence. */
function dropCoincidences(findings: readonly Finding[]): void {
  for (const op of new Set(findings.map(({ trial }) => trial.fixture.op))) {
    const own = findings.filter(({ trial }) => trial.fixture.op === op);
    const fits = support(own);
    const against = own.flatMap((f) => (f.explanations.length === 0 ? f.contradicted : []));
    const stands = (mistake: Mistake): boolean =>
      (fits.get(mistake) as number) > against.filter((other) => other === mistake).length;
    for (const finding of own) {
      finding.explanations = finding.explanations.filter((each) => each.every(stands));
    }
  }
}

/**
 * A refusal, given or missed, is too common an outcome to identify a mistake. But a mistake that
 * the numbers have shown explains those that it leads to, better than a missing check would.
 */
function explainRefusals(findings: readonly Finding[]): void {
  const shown = [...support(findings).keys()];
  for (const finding of findings) {
    const { fixture, answer } = finding.trial;
    const code = "error" in answer ? answer.error.code : undefined;
    if (!code && !(fixture.error && "output" in answer)) continue;
    const causes = shown.filter((mistake) => leadsTo(fixture, mistake, code));
    if (causes.length > 0) finding.explanations = causes.map((cause) => [cause]);
  }
}

/**
 * Names the known mistakes behind wrong answers, by computing what each would give. Where several
 * give the same answer, the one that explains the most failures of the run is named.
 */
export function diagnose(failures: readonly Trial[]): Diagnosis[] {
  const findings = failures.map(examine);
  tryPairs(findings);
  dropCoincidences(findings);
  explainRefusals(findings);
  const counts = support(findings);
  const weight = (explanation: Explanation): number =>
    Math.min(...explanation.map((mistake) => counts.get(mistake) as number));
  const best = findings.map(
    ({ explanations }) => explanations.toSorted((a, b) => weight(b) - weight(a))[0] ?? [],
  );
  return MISTAKES.map((mistake) => {
    const { id, title, remedy } = mistake;
    const explained = failures.filter((_, index) => best[index].includes(mistake));
    return { id, title, remedy, cases: explained.map(({ fixture }) => fixture.id) };
  })
    .filter(({ cases }) => cases.length > 0)
    .sort((a, b) => b.cases.length - a.cases.length);
}
