import { elementTolerances, flatten, readOutput } from "../verdicts/compare.js";
import type { Trial } from "../verdicts/judge.js";
import type { Diagnosis } from "../reports/report.js";
import { MOST_SMALL_CELLS, isModerate, isSmall, sizeOf } from "../cases/size.js";
import { KEEPS_STATE, MISTAKES } from "./catalogue.js";
import type { Evidence, Mistake } from "./mistake.js";
import { sampleEvidence } from "./sample-evidence.js";
import { leadsTo, shows, symptoms } from "./symptoms.js";

/** Mistakes that together give an answer. */
type Explanation = readonly Mistake[];

/** Pairs are tried among this many of the best-supported mistakes. */
const MOST_SUSPECTS = 4;

/** "silent" if the mistakes would not show in this case. */
function test(trial: Trial, explanation: Explanation): Evidence {
  const { fixture, answer, original } = trial;
  if (!("output" in answer)) return "silent";
  const [{ skips, rounding, recognises }] = explanation;
  const { expected, tolerance } = fixture;
  if (fixture.op === "simulate" && !fixture.error) {
    const evidence = sampleEvidence(trial, answer.output, explanation);
    // The original may be too large to test, but it must not refute the mistake.
    return evidence === "explains" && original && test(original, explanation) === "contradicts"
      ? "contradicts"
      : evidence;
  }
  if (!expected) return skips === fixture.error ? "explains" : "silent";
  const got = readOutput(answer.output, expected);
  // Some mistakes give all zeros, but so does any stub.
  if (Array.isArray(got) && !got.some(Boolean)) return "silent";
  if (recognises) return recognises(expected, answer.output);
  const wrong = isModerate(fixture) ? symptoms(fixture, explanation) : [];
  let evidence: Evidence = wrong.length > 0 || rounding ? "contradicts" : "silent";
  if (wrong.some((symptom) => shows(answer.output, symptom))) evidence = "explains";
  else if (rounding && Array.isArray(got)) {
    evidence = rounding.matches({
      got,
      expected: flatten(expected),
      bounds: elementTolerances(expected, tolerance),
    });
  }
  // On a shrunk case, with its zeros and ones, mistakes coincide. Its original must agree.
  return evidence === "explains" && original && isModerate(original.fixture)
    ? test(original, explanation)
    : evidence;
}

interface Finding {
  readonly trial: Trial;
  explanations: Explanation[];
  readonly contradicted: Mistake[];
  readonly excluded: Mistake[];
}

function examine(trial: Trial, mistakes: readonly Mistake[]): Finding {
  const results = mistakes.map((mistake) => test(trial, [mistake]));
  const those = (evidence: Evidence): Mistake[] =>
    mistakes.filter((_, i) => results[i] === evidence);
  return {
    trial,
    explanations: those("explains").map((one) => [one]),
    contradicted: those("contradicts"),
    excluded: those("excludes"),
  };
}

/**
 * Imitating every mistake on every large case would be slow. A large case is tested for lost
 * precision and for what smaller ones have shown; only an op's first failure is tested for all.
 */
function examineAll(failures: readonly Trial[]): Finding[] {
  const findings: Finding[] = [];
  const suspects = new Set(MISTAKES.filter(({ rounding }) => rounding));
  for (const trial of failures.toSorted(
    (a, b) => sizeOf(a.fixture).cells - sizeOf(b.fixture).cells,
  )) {
    const isFirst = !findings.some(
      (other) =>
        other.trial.fixture.op === trial.fixture.op && other.trial.fixture.error === undefined,
    );
    const finding = examine(
      trial,
      MISTAKES.filter(
        (mistake) =>
          sizeOf(trial.fixture).cells <= MOST_SMALL_CELLS || isFirst || suspects.has(mistake),
      ),
    );
    for (const mistake of finding.explanations.flat()) suspects.add(mistake);
    findings.push(finding);
  }
  return findings.sort((a, b) => failures.indexOf(a.trial) - failures.indexOf(b.trial));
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
    if (finding.explanations.length > 0 || !isSmall(finding.trial.fixture)) continue;
    finding.explanations = pairs.filter((pair) => test(finding.trial, pair) === "explains");
  }
}

/** A mistake that fits some of an op's failures, but is refuted by as many or excluded by one, is a coincidence. */
function dropCoincidences(findings: readonly Finding[]): void {
  for (const op of new Set(findings.map(({ trial }) => trial.fixture.op))) {
    const own = findings.filter(({ trial }) => trial.fixture.op === op);
    const fits = support(own);
    const against = own.flatMap((f) => (f.explanations.length === 0 ? f.contradicted : []));
    const stands = (mistake: Mistake): boolean =>
      !own.some(({ excluded }) => excluded.includes(mistake)) &&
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
    if (
      sizeOf(fixture).cells > MOST_SMALL_CELLS ||
      (!code && !(fixture.error && "output" in answer))
    )
      continue;
    const causes = shown.filter((mistake) => leadsTo(fixture, mistake, code));
    if (causes.length > 0) finding.explanations = causes.map((cause) => [cause]);
  }
}

/**
 * Names the known mistakes behind wrong answers, by computing what each would give. Where several
 * give the same answer, the one that explains the most failures of the run is named.
 */
export function diagnose(failures: readonly Trial[]): Diagnosis[] {
  const findings = examineAll(failures.filter(({ sequence }) => sequence === undefined));
  tryPairs(findings);
  dropCoincidences(findings);
  explainRefusals(findings);
  const counts = support(findings);
  const weight = (explanation: Explanation): number =>
    Math.min(...explanation.map((mistake) => counts.get(mistake) as number));
  const best = findings.map(
    ({ explanations }) => explanations.toSorted((a, b) => weight(b) - weight(a))[0] ?? [],
  );
  const causesOf = (trial: Trial): Explanation =>
    best[findings.findIndex((finding) => finding.trial === trial)] ?? [KEEPS_STATE];
  const causes = failures.map(causesOf);
  return [...MISTAKES, KEEPS_STATE]
    .map((mistake) => {
      const { id, title, remedy } = mistake;
      const explained = failures.filter((_, index) => causes[index].includes(mistake));
      return { id, title, remedy, cases: explained.map(({ fixture }) => fixture.id) };
    })
    .filter(({ cases }) => cases.length > 0)
    .sort((a, b) => b.cases.length - a.cases.length);
}
