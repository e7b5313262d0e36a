// The whole `efficiency` command, as the lattice grows by a factor of 10^8.

import type { Efficiency } from "#dist/paper/efficiency/efficiency.js";
import { inProject } from "./measure.js";
import { compare, printProcessHeader } from "./processes.js";

const efficiency = (side: number): string[] => [
  process.execPath,
  inProject("dist/cli/main.js"),
  "efficiency",
  "--json",
  ...["--model", "matern(1, 30)", "--size", `${side}`],
  ...["--trend", "polynomial", "--trend", "polynomial-plus-harmonic"],
];

export function benchEfficiency(): void {
  printProcessHeader();
  const sides = [100, 500, 10_980, 1_000_000];
  const runs = compare(
    Object.fromEntries(
      sides.map((side) => [
        `${side} × ${side}`.replace(/\B(?=(\d{3})+\b)/g, ","),
        efficiency(side),
      ]),
    ),
    3,
  );
  // A run that withheld its figures would be quick for the wrong reason.
  for (const { output } of runs) {
    const { estimators, notes } = output as Efficiency;
    if (
      estimators.some(({ exact, exactBounds, closeFrom }) => !(exact ?? exactBounds) || !closeFrom)
    )
      throw new Error(`efficiency left figures out: ${notes.join(" ")}`);
  }
}
