import type { TopLevelSpec } from "vega-lite";

/** Draws a Vega-Lite chart as SVG. The plotting libraries load on the first call. */
export async function renderSvg(chart: TopLevelSpec): Promise<string> {
  const [vega, vegaLite] = await Promise.all([import("vega"), import("vega-lite")]);
  const view = new vega.View(vega.parse(vegaLite.compile(chart).spec), { renderer: "none" });
  try {
    return await view.toSVG();
  } finally {
    view.finalize();
  }
}
