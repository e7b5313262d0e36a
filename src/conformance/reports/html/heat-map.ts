// A page may hold a thousand of these, so they are drawn directly, with one path for each colour.

import { element, escapeMarkup } from "../../../render/markup.js";
import type { ErrorMap } from "./error-maps.js";

/** By error over tolerance. The reds darken, so that the order shows without colour too. */
const SHADES = [
  { upTo: 1, colour: "#d6e6f2", label: "within tolerance" },
  { upTo: 2, colour: "#fdd0a2", label: "up to 2 tolerances" },
  { upTo: 1e3, colour: "#fc8d59", label: "up to 10³" },
  { upTo: 1e9, colour: "#d7301f", label: "up to 10⁹" },
  { upTo: Infinity, colour: "#7f0000", label: "more, or not a number" },
];

const [LEFT, TOP] = [44, 16];

export const LEGEND = `<p class="legend">Maps show each element's error: ${SHADES.map(
  ({ colour, label }) => `<span><i style="background:${colour}"></i>${label}</span>`,
).join(" ")}</p>`;

export function heatMap({ caption, ratios, down, across }: ErrorMap): string {
  const [rows, cols] = [ratios.length, ratios[0].length];
  const [tall, wide] = [rows, cols].map((count) =>
    Math.max(5, Math.min(22, Math.floor(250 / count))),
  );
  const gap = Math.min(tall, wide) > 8 ? 1 : 0;
  const paths = SHADES.map(() => "");
  ratios.forEach((row, i) =>
    row.forEach((ratio, j) => {
      const shade = SHADES.findIndex(({ upTo }) => ratio <= upTo);
      if (shade >= 0)
        paths[shade] +=
          `M${LEFT + j * wide} ${TOP + i * tall}h${wide - gap}v${tall - gap}h${gap - wide}z`;
    }),
  );
  const label = (text: string, x: number, y: number, anchor: string): string =>
    element("text", text, ` x="${x}" y="${y}" text-anchor="${anchor}"`);
  const ends = (count: number): number[] => (count > 1 ? [0, count - 1] : [0]);
  const labels = [
    ...(down.join() === "0,0" ? [] : ends(rows)).map((i, k) =>
      label(down[k], LEFT - 4, TOP + (i + 0.5) * tall + 4, "end"),
    ),
    ...(across.join() === "0,0" ? [] : ends(cols)).map((j, k) =>
      label(across[k], LEFT + (j + 0.5) * wide, TOP - 4, "middle"),
    ),
  ];
  const [width, height] = [LEFT + cols * wide + 16, TOP + rows * tall + 4];
  return (
    `<figure><svg role="img" aria-label="errors in ${escapeMarkup(caption)}" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">` +
    `<rect x="${LEFT - 1}" y="${TOP - 1}" width="${cols * wide + 1}" height="${rows * tall + 1}" fill="none" stroke="#ccc"/>` +
    paths.map((path, k) => path && `<path fill="${SHADES[k].colour}" d="${path}"/>`).join("") +
    `${labels.join("")}</svg>${element("figcaption", caption)}</figure>`
  );
}
