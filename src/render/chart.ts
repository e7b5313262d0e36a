import type { Spec } from "vega";
import type { TopLevelSpec } from "vega-lite";

/** Draws a Vega chart as SVG. The plotting libraries load on the first call. */
export async function renderVega(chart: Spec): Promise<string> {
  const { parse, View } = await import("vega");
  const view = new View(parse(chart), { renderer: "none" });
  return view.toSVG().finally(() => view.finalize());
}

export async function renderVegaLite(chart: TopLevelSpec): Promise<string> {
  const { compile } = await import("vega-lite");
  return renderVega(compile(chart).spec);
}
