import { cellKey, type PrintedCell } from "./printed.js";

const atEveryOrder = (start: string): string[] =>
  ["1,1", "1,2", "2,2"].map((order) => `${start} ${order} limit`);

/**
 * What is known of each cell that disagrees. No verdict depends on this list: the rules give the
 * verdicts, and spec/paper holds the list to them and checks each explanation.
 */
export const REASONS = {
  "last-digit": {
    title: "The last digit",
    explanation:
      "The limit involves no working model, and the printed value is within 0.06% of it: " +
      "a numerical error in the last printed digit.",
    cells: [
      ...atEveryOrder("1 ar1-x-ar2"),
      ...atEveryOrder("1 ar1-x-ar1"),
      "6 matern2-x-matern1 lse limit",
      "text matern2 lse limit",
    ],
  },
  "rounded-twice": {
    title: "Rounded twice",
    explanation: "Rounding to four decimals and then to three gives the printed value.",
    cells: [...atEveryOrder("2 matern2-x-matern1"), "3 matern2-x-matern1 1,2 limit"],
  },
  "repeated-neighbour": {
    title: "A repeated neighbour",
    explanation:
      "The cell repeats its neighbour and is 2% low. The paper's own simulated ratio at N = 60 " +
      "sides with the computed value.",
    cells: ["3 matern1-x-ar2 1,2 limit"],
  },
  "averaged-roots": {
    title: "Averaged roots, probably",
    explanation:
      "An AR(2) is fitted to an AR(1) axis, so one root is huge and of either sign. Averaging " +
      "the fits' roots, not their coefficients, often gives a loss of this size.",
    cells: [
      "4 ar1-x-ar2 2,2 20",
      "5 ar1-x-ar1 2,2 20",
      "5 ar1-x-ar1 2,2 60",
      "6 ar1-x-ar1 1,2 20",
      "6 ar1-x-ar1 2,2 limit",
      "6 ar1-x-ar2 2,2 20",
      "6 ar1-x-ar2 2,2 60",
      "6 ar1-x-ar2 2,2 limit",
    ],
  },
  "matern-axis": {
    title: "An AR(2) on a Matérn axis: open",
    explanation:
      "An AR(2) is fitted to a Matérn axis, and the printed value is higher by at most 0.6%, as " +
      "a slightly worse working model would make it. The cause is not known.",
    cells: [
      "3 matern1 1,2 limit",
      "3 matern1 2,2 limit",
      "3 matern1-x-ar2 2,2 limit",
      "6 matern1-x-ar2 2,2 20",
      "6 matern1-x-ar2 2,2 60",
      "6 matern2-x-matern1 1,2 limit",
      "6 matern2-x-matern1 2,2 limit",
    ],
  },
};

export type Reason = keyof typeof REASONS;

export const REASON_NAMES = Object.keys(REASONS) as Reason[];

export const reasonFor = (cell: PrintedCell): Reason | null =>
  REASON_NAMES.find((reason) => REASONS[reason].cells.includes(cellKey(cell))) ?? null;
