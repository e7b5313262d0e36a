import type { TopLevelSpec } from "vega-lite";

/** One estimator's D Var D for one coefficient, on a lattice of so many rows. The ends differ for bounds. */
export interface Point {
  readonly estimator: string;
  readonly rows: number;
  readonly lower: number;
  readonly upper: number;
  readonly limit: number | null;
}

// Okabe and Ito's colours, which stay apart for colour-blind readers. The GLSE is black.
const COLOURS = ["#d55e00", "#56b4e9", "#009e73", "#e69f00", "#cc79a7", "#0072b2"];
const SHAPES = ["square", "triangle-up", "diamond", "cross", "triangle-down"];

/** Smaller distances from the limit are drawn at this one. */
const SMALLEST_GAP = 1e-5;

/** D Var D against the rows, and beside it how far the limit is from it. `here` is the user's number of rows. */
export function growthChart(points: readonly Point[], here: number): TopLevelSpec {
  const estimators = [...new Set(points.map(({ estimator }) => estimator))];
  const byEstimator = (choices: string[], glse: string) =>
    ({
      field: "estimator",
      type: "nominal",
      scale: {
        domain: estimators,
        range: estimators.map((name, k) => (name === "GLSE" ? glse : choices[k % choices.length])),
      },
      legend: { title: null, orient: "bottom", columns: 7, labelFontSize: 13, symbolOpacity: 1 },
    }) as const;
  const [color, shape] = [byEstimator(COLOURS, "#000000"), byEstimator(SHAPES, "circle")];
  const powersOfTen = "abs(log(datum.value) / LN10 - round(log(datum.value) / LN10)) < 1e-9";
  const x = {
    field: "rows",
    type: "quantitative",
    title: "rows",
    scale: { type: "log", nice: false, padding: 8 },
    axis: { grid: false, labelExpr: `${powersOfTen} ? datum.label : ''`, labelOverlap: false },
  } as const;
  const uppers = points.map(({ upper }) => upper);
  const [least, most] = [Math.min(...uppers), Math.max(...uppers)];
  const level = {
    type: "quantitative",
    title: "D Var D",
    scale: {
      ...(most > 10 * least ? ({ type: "log" } as const) : { zero: false }),
      nice: false,
      padding: 10,
    },
    axis: { grid: false, tickCount: 6, format: "~g" },
  } as const;
  const gap = {
    field: "gap",
    type: "quantitative",
    title: "|limit / D Var D − 1|",
    scale: { type: "log", nice: false, padding: 10 },
    axis: { grid: false, format: "~g", tickCount: 6 },
  } as const;
  const values = points.map((point) => {
    const gaps = [point.lower, point.upper].map((end) => Math.abs((point.limit ?? NaN) / end - 1));
    const widest = Math.max(SMALLEST_GAP, ...gaps);
    // A lower bound far below the rest would flatten them.
    const lower = Math.max(point.lower, least / 2);
    return { ...point, lower, gap: Number.isFinite(widest) ? widest : null };
  });
  const curves = <Y extends typeof gap | (typeof level & { field: string })>(y: Y) =>
    [
      { mark: { type: "line", strokeWidth: 1.5 }, encoding: { x, y, color } },
      {
        mark: { type: "point", filled: true, opacity: 1, size: 28 },
        encoding: { x, y, color, shape },
      },
      {
        data: { values: [{ rows: here }] },
        mark: { type: "rule", color: "#888" },
        encoding: { x },
      },
    ] as const;
  const marks = { values: [5, 1].map((percent) => ({ gap: percent / 100, text: `${percent}%` })) };
  const size = { width: 400, height: 280 };
  const band = { y: { ...level, field: "upper" }, y2: { field: "lower" } };
  const levels = {
    ...size,
    layer: [
      { mark: { type: "area", opacity: 0.25 }, encoding: { x, ...band, color } } as const,
      {
        transform: [
          {
            aggregate: [{ op: "max" as const, field: "limit", as: "limit" }],
            groupby: ["estimator"],
          },
        ],
        mark: { type: "rule" as const, strokeDash: [5, 4] },
        encoding: { y: { ...level, field: "limit" }, color },
      },
      ...curves({ ...level, field: "upper" }),
    ],
  };
  const gaps = {
    ...size,
    layer: [
      {
        data: marks,
        mark: { type: "rule" as const, color: "#888", strokeDash: [2, 3] },
        encoding: { y: gap },
      },
      {
        data: marks,
        mark: { type: "text", align: "right", x: size.width, dy: -7, fontSize: 12 } as const,
        encoding: { y: gap, text: { field: "text" } },
      },
      ...curves(gap),
    ],
  };
  return {
    background: "white",
    data: { values },
    hconcat: values.some((point) => point.gap !== null) ? [levels, gaps] : [levels],
    config: { aria: false, axis: { labelFontSize: 12, titleFontSize: 13 } },
  };
}
