import { bearsOn } from "../spec/claims/record.js";
import { Proof } from "./support/proof.js";

const proof = Proof.of("kronecker-entries");
bearsOn("kronecker", "false twins, and ties to the library");

proof.proves("kronecker", "the laws, by entries at every size");

proof.hasFalseTwins({
  mixedProduct: ["= x * y", "= x + y"],
  transpose: ["turnedB(i, j) = B(j, i)", "turnedB(i, j) = B(i, j)"],
  leftLinear: ["= x * y", "= x^2 * y"],
  rightLinear: ["= x * y", "= x * y^2"],
  associative: ["= x * y", "= 2 * x + y"],
  identity: ["i == j and k == l", "i == j or k == l"],
  vecOfProduct: ["turnedA(j, i)))", "A(j, i)))"],
  vecTimesVec: ["turnedA(j, l)", "A(j, l)"],
  traceOfKronecker: ["ofAB(i, k, i, k)", "ofAB(i, k, k, i)"],
});
