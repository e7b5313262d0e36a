// Measures one job's peak memory in a process of its own: node build/bench/memory.js JOB ROWS COLS < MASK

import { readFileSync } from "node:fs";
import { type Estimate, type LatticeRow, pbe, pbeFromRows } from "#dist/index.js";
import { disagreement } from "./measure.js";
import { WORKING } from "./problem.js";

const [job, rows, cols] = [process.argv[2], Number(process.argv[3]), Number(process.argv[4])];
const BETA = [1, 2, 3];
const peakMegabytes = (): number => process.resourceUsage().maxRSS / 1024;

/** Writes row t of a noise-free problem, whose estimate must be BETA. */
function writeRow(t: number, [y, one, ramp, wave]: Float64Array[], from: number): void {
  for (let c = 0, i = from; c < cols; c++, i++) {
    one[i] = 1;
    ramp[i] = (t / rows) * (c / cols);
    wave[i] = (t + c) % 3;
    y[i] = BETA[0] + BETA[1] * ramp[i] + BETA[2] * wave[i];
  }
}

function* streamedRows(): Generator<LatticeRow> {
  const buffers = [0, 1, 2, 3].map(() => new Float64Array(cols));
  for (let t = 0; t < rows; t++) {
    writeRow(t, buffers, 0);
    yield { y: buffers[0], x: buffers.slice(1) };
  }
}

function inMemory(): () => Estimate {
  const [mask, gaps] = job.split(", ") as [string, "local"?];
  // Drawing a mask takes memory, which would hide the fit's, so the parent has done it.
  const missing = mask === "complete" ? undefined : readFileSync(0);
  const columns = [0, 1, 2, 3].map(() => new Float64Array(rows * cols));
  for (let t = 0; t < rows; t++) writeRow(t, columns, t * cols);
  const [y, ...x] = columns.map((values) => ({ rows, cols, values }));
  return () => pbe({ ...y, missing }, x, WORKING, { gaps });
}

const fit =
  job === "stream" ? (): Promise<Estimate> => pbeFromRows(streamedRows(), WORKING) : inMemory();
const [before, start] = [peakMegabytes(), performance.now()];
const { beta } = await fit();
const [peak, ms] = [peakMegabytes(), performance.now() - start];
console.log(JSON.stringify({ peak, extra: peak - before, ms, error: disagreement(beta, BETA) }));
