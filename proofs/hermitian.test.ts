import { bearsOn } from "../spec/claims/record.js";
import { Proof } from "./support/proof.js";

const proof = Proof.of("hermitian");
bearsOn("reductions", "false twins, and ties to the library");

for (const claim of ["reductions", "gaussMarkov", "kantorovich"] as const)
  proof.proves(claim, "Hermitian masses reduce to real ones");

proof.hasFalseTwins({
  linear: ["b * S + W", "S + W"],
  product: ["R * U - S * W", "R * U + S * W"],
  unit: ["(I(p), 0 * R)", "(I(p), R)"],
  adjoint: ["(R', -S')", "(R', S')"],
  form: ["(R * x - S * y)", "(R * x + S * y)"],
  pair: ["complex(R, -S)", "complex(-R, -S)"],
  realPart: ["realPart: R >= 0", "realPart: R <= 0"],
});
