// Programs depend on these names. A new one may be added here, and none may go.

import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";

const SOURCE = resolve(import.meta.dirname, "../../src");

const ENTRIES = {
  "index.ts": {
    values: `LatticeError RankDeficientError arFromCoefficients arFromPartials arFromRoots arPrecision
      asymptoticCovariance covariance createSampler exactCovariance feasiblePbe fejerBounds glse
      grenanderDiagnostics grenanderProducts kroneckerSolve lse lseIsEfficient pbe pbeFromRows
      predictionCoefficients regressionMeasure sampleAutocovariance separable spectralDensity toRows
      trendCorrection trendCovariance trendLattice
      yuleWalker logLikelihood predict reml simulate standardErrors`,
    types: `ArAxis ArRoot Atom Axis ErrorCode Estimate EstimatorChoice FejerBounds GlseOptions
      GrenanderDiagnostics Grid Lattice LatticeRow Matern Model MovingAverage Pair Sampler Separable
      Trend TrendCovariance TrendTerm WorkingModel YuleWalkerFit YuleWalkerOptions LikelihoodOptions RemlFit
      StandardErrors Sum AnisotropicMatern AnyModel Prediction PredictOptions GapOptions Gaps
      RowWithGaps`,
  },
  "conformance/index.ts": {
    values: "check formatReport loadFixtures",
    types: `CaseResult CheckOptions Diagnosis Failure FixtureCase Implementation Inputs Op Outputs
      Report Selection AnyFixtureCase AnyImplementation AnyInputs AnyOp AnyOutputs AnyReport`,
  },
  "testing/index.ts": {
    values:
      "arAxis between grid laws matern measure model movingAverage regression shape workingModel",
    types: "ArOptions Law Regression RunOptions Subjects",
  },
  "fit/index.ts": {
    values: "fit",
    types: `Coefficient FitOptions FitResult FitSummary FittedCells LatticeAxis Source WaldTest
      Whiteness GroupFit GroupedOptions`,
  },
};

const statementsOf = (file) =>
  ts.createSourceFile(file, readFileSync(join(SOURCE, file), "utf8"), ts.ScriptTarget.Latest)
    .statements;

test.each(Object.entries(ENTRIES))("src/%s exports exactly its names", async (file, names) => {
  const [values, types] = [names.values, names.types].map((text) => text.split(/\s+/));
  const declared = statementsOf(file).flatMap(({ exportClause }) =>
    exportClause.elements.map(({ name }) => name.text),
  );
  expect(declared.sort()).toEqual([...values, ...types].sort());
  expect(Object.keys(await import(join(SOURCE, file))).sort()).toEqual(values.sort());
});

test("no import in src closes a cycle", () => {
  const importsOf = (file) =>
    statementsOf(file)
      .map(({ moduleSpecifier }) => moduleSpecifier?.text)
      .filter((path) => path?.startsWith("."))
      .map((path) =>
        relative(SOURCE, resolve(SOURCE, dirname(file), path.replace(/\.js$/, ".ts"))),
      );
  const finished = new Set();
  const visit = (file, trail) => {
    expect(trail, `${file} imports itself`).not.toContain(file);
    if (!finished.has(file)) for (const next of importsOf(file)) visit(next, [...trail, file]);
    finished.add(file);
  };
  for (const file of readdirSync(SOURCE, { recursive: true }))
    if (file.endsWith(".ts")) visit(file, []);
  expect(finished).toContain("index.ts");
});
