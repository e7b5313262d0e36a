import { glse } from "../../estimators/glse.js";
import { lse } from "../../estimators/lse.js";
import { pbe } from "../../estimators/pbe.js";
import { tabulate } from "../../numerics/vectors.js";
import { fitResiduals, lseResiduals, responses } from "./draws.js";
import { regressorOn } from "./experiment.js";
import { estimatorLabel, MODELS, ORDERS } from "./setting.js";

export const TIMING_SIDE = 100;

/** Seconds for one stage of one estimator. */
export interface Timing {
  readonly estimator: string;
  readonly stage: "fit" | "estimate";
  /** Table 7, on the paper's hardware, with a dense GLSE. */
  readonly printed: string;
  readonly measured: number;
}

const PRINTED_PBE = [
  { fit: "0.0096", estimate: "2.368" },
  { fit: "0.0086", estimate: "2.404" },
  { fit: "0.013", estimate: "2.399" },
];

/** The median over an odd number of runs, which leaves out the compiler's warming up. */
function seconds(runs: number, work: () => unknown): number {
  const times = tabulate(runs, () => {
    const start = performance.now();
    work();
    return (performance.now() - start) / 1000;
  });
  return times.sort((a, b) => a - b)[(runs - 1) / 2];
}

/** Table 7 on this machine: Matérn nu = 2 errors and the polynomial plus harmonic trend. */
export function measureTimings(): Timing[] {
  const { model } = MODELS.matern2;
  const x = regressorOn("polynomial-plus-harmonic", TIMING_SIDE);
  const y = responses(x, model, 1)();
  const stage = "estimate";
  return [
    { estimator: "LSE", stage, printed: "0.000443", measured: seconds(101, () => lse(y, [x])) },
    ...ORDERS.flatMap((order, k) => {
      const { working } = fitResiduals(lseResiduals(y, x), order);
      const work = {
        fit: () => fitResiduals(lseResiduals(y, x), order),
        estimate: () => pbe(y, [x], working),
      };
      return (["fit", stage] as const).map((each) => ({
        estimator: estimatorLabel("pbe", order),
        stage: each,
        printed: PRINTED_PBE[k][each],
        measured: seconds(101, work[each]),
      }));
    }),
    {
      estimator: "GLSE",
      stage,
      printed: "384.793",
      measured: seconds(5, () => glse(y, [x], model)),
    },
  ];
}
