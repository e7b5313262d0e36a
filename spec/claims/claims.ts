/** The claims, in the order of the table. One on which no test bears is "not checked". */
export const CLAIMS = {
  spectrum: "§2: gamma is the transform of f",
  estimators: "§2: the LSE, GLSE and PBE",
  gaussMarkov: "§2: Gauss-Markov, and PBE >= GLSE",
  kronecker: "§2: the Kronecker identities",
  arInverse: "§2: the AR inverse",
  measure: "§3: R(h) is the transform of M",
  conditionE: "§3: which models satisfy (e)",
  theorem1: "Theorem 1: the GLSE's limit",
  theorem1WithoutE: "Theorem 1, without (e)",
  theorem2: "Theorem 2: the LSE's limit",
  theorem3Printed: "Theorem 3, without (h)",
  theorem3: "Theorem 3, with (h)",
  theorem4: "Theorem 4: the PBE's limit",
  generalProof: "The general proof's block inequalities",
  rate: "The 1/N term",
  anySize: "D Var D at any size",
  ar1Limit: "Theorems 1, 2, 4 for AR(1) x AR(1)",
  reductions: "Theorem 4 reduces to 1 and 2",
  kantorovich: "Kantorovich's bound on the PBE",
  jumps: "§4: the jumps of the three trends",
  autocovariance: "§4: the AR autocovariances",
  yuleWalker: "§4: the Yule-Walker fit",
  tables: "§4: Tables 1-6",
  lemma1OneSize: "Lemma 1's recursion, with one N",
  lemma1: "Lemma 1's recursion and product",
  lemma1Bound: "Lemma 1's bound",
  lemma2: "Lemma 2",
  b1: "(B.1)",
  b2Printed: "(B.2)",
  b2: "(B.2), corrected",
  b3Printed: "(B.3)",
  b3: "(B.3), corrected",
  slips: "Other slips in the errata",
  shifts: "Appendix B: the shifted terms",
  squeeze: "Appendix B: the final squeeze",
  library: "Package: the library",
  harness: "Package: check and its oracle",
  prover: "Package: prove and testing",
  fit: "Package: fit",
  commands: "Package: commands and manual",
};

export type ClaimId = keyof typeof CLAIMS;

/** What a passing test says of a claim. The strongest comes first. */
export const VERDICTS = ["false as printed", "proved", "tested"] as const;

export interface Bearing {
  claim: ClaimId;
  verdict: (typeof VERDICTS)[number];
  scope: string;
}

/** A test that names no claim bears on the package, by its folder. */
const FOLDERS: [ClaimId, string, string[]][] = [
  ["library", "accuracy and refusals", ["numerics", "models", "estimators", "theory"]],
  ["harness", "fixtures, verdicts and diagnoses", ["oracle", "conformance"]],
  ["prover", "soundness, bad files and planted bugs", ["prover", "testing"]],
  ["fit", "readers, formulas and inference", ["fit", "inference"]],
];

export function bearingOfFolder(file: string): Bearing {
  const found = FOLDERS.find(([, , folders]) => folders.includes(file.split("/")[1]));
  const [claim, scope] = found ?? ["commands", "output, exports and examples"];
  return { claim, verdict: "tested", scope };
}
