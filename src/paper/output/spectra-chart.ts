import type { Axis, GroupMark, Legend, Spec } from "vega";
import { spectralDensity } from "../../models/model.js";
import type { Model, Pair } from "../../models/types.js";
import { tabulate } from "../../numerics/vectors.js";
import { regressionMeasure } from "../../theory/trends.js";
import type { Experiment } from "../experiments/experiment.js";
import { MODELS, REGRESSORS } from "../experiments/setting.js";

const STEPS = 32;
const SIDE = 140;
const GAP = 26;

/** The edges of the colour bands. The first lies below every value, so its band fills the panel. */
const BANDS = {
  density: [0, 0.0001, 0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1],
  ratio: [0, 0.25, 0.5, 0.8, 0.95, 1.05, 1.25, 2, 4],
};

// Row by row from the top, as an image is stored: lambda_1 runs across and lambda_2 up.
const FREQUENCIES = tabulate((STEPS + 1) ** 2, (k): Pair => {
  const [across, down] = [k % (STEPS + 1), Math.floor(k / (STEPS + 1))];
  return [(Math.PI * across) / STEPS, Math.PI * (1 - down / STEPS)];
});

interface Panel {
  readonly scale: keyof typeof BANDS;
  readonly values: readonly number[];
  readonly jumps: readonly { readonly lambda: Pair; readonly label: string }[];
  readonly heading?: string;
  readonly caption?: string;
}

function axis(scale: string, orient: "left" | "bottom", title?: string | string[]): Axis {
  const text = { signal: "['0', 'π/2', 'π'][round(datum.value * 2 / PI)]" };
  const values = [0, Math.PI / 2, Math.PI];
  return { scale, orient, title, values, encode: { labels: { update: { text } } } };
}

function panelMark(panel: Panel, row: number, column: number): GroupMark {
  const step = SIDE / STEPS;
  const grid = { width: STEPS + 1, height: STEPS + 1, values: panel.values.map(Math.log) };
  const thresholds = BANDS[panel.scale].map((edge) => Math.log(edge || 1e-300));
  const at = { x: { scale: "x", field: "lambda[0]" }, y: { scale: "y", field: "lambda[1]" } };
  const [ink, halo] = panel.scale === "density" ? ["white", "#222"] : ["black", "white"];
  const label = { ...at, text: { field: "label" }, dx: { value: 7 }, dy: { value: -6 } };
  const heading = { text: { value: panel.heading }, y: { value: -10 }, fontWeight: { value: 700 } };
  const size = { width: { value: SIDE }, height: { value: SIDE } };
  // Each value stands at the centre of a grid cell, so half a cell hangs over every edge.
  const contours = { thresholds, scale: step, translate: [-step / 2, -step / 2] };
  const fill = { scale: panel.scale, signal: "exp(datum.contour.value) * 1.001" };
  return {
    type: "group",
    encode: {
      enter: { x: { value: column * (SIDE + GAP) }, y: { value: row * (SIDE + GAP) }, ...size },
    },
    data: [
      { name: "bands", values: [grid], transform: [{ type: "isocontour", ...contours }] },
      { name: "jumps", values: panel.jumps.map((jump) => ({ ...jump })) },
    ],
    axes: [
      ...(panel.caption ? [axis("y", "left", [panel.caption, "λ₂"])] : []),
      ...(panel.scale === "ratio" ? [axis("x", "bottom", "λ₁")] : []),
    ],
    marks: [
      {
        type: "path",
        clip: true,
        from: { data: "bands" },
        encode: { enter: { fill } },
        transform: [{ type: "geopath", field: "datum.contour" }],
      },
      { type: "rect", encode: { enter: { ...size, stroke: { value: "#888" } } } },
      {
        type: "symbol",
        from: { data: "jumps" },
        encode: { enter: { ...at, fill: { value: "white" }, stroke: { value: "black" } } },
      },
      // Each label is drawn twice: first as its own outline.
      ...[{ stroke: { value: halo }, strokeWidth: { value: 3 } }, {}].map((outline) => ({
        type: "text",
        from: { data: "jumps" },
        encode: { enter: { ...label, fill: { value: ink }, ...outline } },
      })),
      ...(panel.heading ? [{ type: "text", encode: { enter: heading } }] : []),
    ],
  } as GroupMark;
}

function column(experiment: Experiment, orderIndex: number, isFirst: boolean): Panel[] {
  const { label, model } = MODELS[experiment.model];
  const working = experiment.working[orderIndex];
  const lambdas = regressionMeasure([REGRESSORS[experiment.regressor]])
    .map(({ lambda }) => lambda)
    .filter((lambda) => Math.min(...lambda) >= 0);
  const everywhere = (each: Model): number[] => spectralDensity(each, [...lambdas, ...FREQUENCIES]);
  const [f, g] = [model, working].map(everywhere);
  const panel = (scale: Panel["scale"], values: number[], caption: string): Panel => ({
    scale,
    values: values.slice(lambdas.length),
    jumps: lambdas.map((lambda, k) => ({ lambda, label: values[k].toPrecision(3) })),
    caption: isFirst ? caption : undefined,
  });
  const ratio = g.map((value, k) => value / f[k]);
  return [
    { ...panel("density", f, "true f"), heading: label },
    panel("density", g, "working g"),
    panel("ratio", ratio, "g / f"),
  ];
}

/** Figures 1-3: f, g and g / f on [0, pi]^2 for each true model, with the jumps of M marked. */
export function spectraChart(experiments: readonly Experiment[], orderIndex: number): Spec {
  const legend = (fill: string, title: string, row: number): Legend => ({
    fill,
    title,
    type: "symbol",
    symbolType: "square",
    symbolSize: 160,
    rowPadding: 1,
    format: "~f",
    orient: "none",
    legendX: experiments.length * (SIDE + GAP) - GAP / 2,
    legendY: row * (SIDE + GAP) - 12,
  });
  const bands = (name: keyof typeof BANDS) =>
    ({ name, type: "threshold", domain: BANDS[name].slice(1) }) as const;
  return {
    background: "white",
    padding: 10,
    config: {
      aria: false,
      text: { fontSize: 13 },
      axis: { labelFontSize: 12, titleFontSize: 13 },
      legend: { labelFontSize: 12, titleFontSize: 13 },
    },
    scales: [
      { name: "x", domain: [0, Math.PI], range: [0, SIDE] },
      { name: "y", domain: [0, Math.PI], range: [SIDE, 0] },
      { ...bands("density"), range: { scheme: "viridis" } },
      { ...bands("ratio"), range: { scheme: "redblue" }, reverse: true },
    ],
    legends: [legend("density", "f and g", 0), legend("ratio", "g / f", 2)],
    marks: experiments.flatMap((experiment, k) =>
      column(experiment, orderIndex, k === 0).map((panel, row) => panelMark(panel, row, k)),
    ),
  } as Spec;
}
