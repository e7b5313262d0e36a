import { computeCells } from "../../src/paper/experiments/cells.js";
import { paperExperiments } from "../../src/paper/experiments/experiment.js";
import { cellKey } from "../../src/paper/experiments/printed.js";

export const experiments = paperExperiments();
export const cells = computeCells(experiments);

export const cellAt = (key: string) => cells.find((cell) => cellKey(cell) === key)!;

export const experimentOf = ({ model, regressor }) =>
  experiments.find((each) => each.model === model && each.regressor === regressor)!;
