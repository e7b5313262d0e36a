// An adapter with a common mistake, to show what a diagnosis looks like. It needs only Node.
//
//   lattice-pbe check --op sample-autocovariance --skip refusals -- node mistaken_adapter.mjs

import { createInterface } from "node:readline";

function autocovariance(grid, [h1, h2]) {
  const cells = grid.flat();
  const mean = cells.reduce((sum, value) => sum + value) / cells.length;
  let sum = 0;
  grid.forEach((row, t1) =>
    row.forEach(
      (value, t2) => (sum += (value - mean) * ((grid[t1 + h1]?.[t2 + h2] ?? mean) - mean)),
    ),
  );
  return sum / cells.length; // The mistake: the divisor is the number of pairs at this lag.
}

for await (const line of createInterface({ input: process.stdin })) {
  const { id, op, input } = JSON.parse(line);
  const reply =
    op === "sample-autocovariance"
      ? { output: { values: input.lags.map((lag) => autocovariance(input.grid, lag)) } }
      : { unsupported: true };
  console.log(JSON.stringify({ id, ...reply }));
}
