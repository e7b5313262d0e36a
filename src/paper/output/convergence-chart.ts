import type { TopLevelSpec } from "vega-lite";
import { ESTIMATORS, type Experiment, scaledVariances } from "../experiments/experiment.js";
import { MODELS, regressorLabel } from "../experiments/setting.js";

// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS = ["#d55e00", "#56b4e9", "#009e73", "#0072b2", "#000000"];
const SHAPES = ["square", "triangle-up", "diamond", "cross", "circle"];

/** The LSE of the third regressor lies far above the rest, and would flatten them. */
function panelOf({ regressor }: Experiment, estimator: string): string {
  if (regressor !== "polynomial-plus-harmonic") return regressorLabel(regressor);
  return `1 + harmonic: ${estimator === "LSE" ? "LSE" : "PBE, GLSE"}`;
}

/** D Var D against N for the experiments of one true model, with each limit as a dashed line. */
export function convergenceChart(
  experiments: readonly Experiment[],
  sides: number[],
): TopLevelSpec {
  const values = experiments.flatMap((experiment) => {
    const limits = scaledVariances(experiment, null);
    return sides.flatMap((n) =>
      scaledVariances(experiment, n).map((variance, k) => {
        const estimator = ESTIMATORS[k];
        return { panel: panelOf(experiment, estimator), estimator, n, variance, limit: limits[k] };
      }),
    );
  });
  const legend = { title: null, orient: "bottom", labelFontSize: 13, symbolOpacity: 1 } as const;
  const byEstimator = (range: string[]) =>
    ({
      field: "estimator",
      type: "nominal",
      scale: { domain: ESTIMATORS, range },
      legend,
    }) as const;
  const x = {
    field: "n",
    type: "quantitative",
    title: "N",
    scale: { type: "log", nice: false, padding: 8 },
    axis: { values: sides, grid: false },
  } as const;
  const y = {
    type: "quantitative",
    title: null,
    scale: { zero: false, nice: false, padding: 10 },
    axis: { tickCount: 5 },
  } as const;
  const color = byEstimator(COLOURS);
  return {
    // An opaque card, so that the picture reads alike on light and dark pages.
    background: "white",
    padding: 14,
    title: {
      text: `D Var D on an N × N lattice: ${MODELS[experiments[0].model].label} errors`,
      subtitle: "Exact values, with no simulation. Dashed: the limits of Theorems 1, 2 and 4.",
      anchor: "start",
      offset: 14,
      fontSize: 16,
      subtitleFontSize: 13,
    },
    data: { values },
    facet: {
      column: {
        field: "panel",
        sort: [...new Set(values.map(({ panel }) => panel))],
        header: { title: null, labelFontSize: 13, labelPadding: 4 },
      },
    },
    spec: {
      width: 165,
      height: 200,
      layer: [
        {
          transform: [{ filter: `datum.n == ${sides[0]}` }],
          mark: { type: "rule", strokeDash: [5, 4] },
          encoding: { y: { ...y, field: "limit" }, color },
        },
        {
          mark: { type: "line", strokeWidth: 1.5 },
          encoding: { x, y: { ...y, field: "variance" }, color },
        },
        {
          mark: { type: "point", filled: true, opacity: 1, size: 32 },
          encoding: { x, y: { ...y, field: "variance" }, color, shape: byEstimator(SHAPES) },
        },
      ],
    },
    resolve: { scale: { y: "independent" } },
    config: { aria: false, axis: { labelFontSize: 12, titleFontSize: 12 } },
  };
}
