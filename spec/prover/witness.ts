// Evaluates the text of an expression with mathjs's own matrices and fractions. It shares no code with the prover.
import * as math from "mathjs";

const scalar = (value) => [[math.fraction(value)]];
const isScalar = (a) => a.length === 1 && a[0].length === 1;
const whole = ([[value]]) => value.valueOf();
const multiply = (a, b) => (isScalar(a) || isScalar(b) ? math.kron(a, b) : math.multiply(a, b));
const identity = (size) =>
  Array.from({ length: size }, (_, i) =>
    Array.from({ length: size }, (__, j) => math.fraction(+(i === j))),
  );
const inv = (a) => math.inv(a).map((row) => row.map((entry) => math.fraction(entry)));

const FUNCTIONS = {
  add: math.add,
  subtract: math.subtract,
  unaryMinus: math.unaryMinus,
  multiply,
  divide: (a, b) => multiply(a, inv(b)),
  pow: (a, k) =>
    Array(Math.abs(whole(k)))
      .fill(whole(k) < 0 ? inv(a) : a)
      .reduce(multiply, identity(a.length)),
  ctranspose: math.transpose,
  kron: math.kron,
  inv,
  trace: (a) => scalar(math.trace(a)),
  vec: (a) => math.transpose(a).flatMap((column) => column.map((entry) => [entry])),
  det: (a) => scalar(math.det(a)),
  I: (size) => identity(whole(size)),
  cosq: (k) => scalar(Math.round(Math.cos((Math.PI * whole(k)) / 2))),
  equal: (a, b) => math.deepEqual(a, b),
  smaller: (a, b) => whole(a) < whole(b),
};

/** `valueOf(name, args)` gives each declared name its matrix. */
export function evaluate(text: string, valueOf) {
  function walk(node, locals) {
    const value = (part) => walk(part, locals);
    if (node.isParenthesisNode) return value(node.content);
    if (node.isConstantNode) return scalar(node.value);
    if (node.isConditionalNode)
      return value(value(node.condition) ? node.trueExpr : node.falseExpr);
    const [name, args] = [node.isOperatorNode ? node.fn : node.name, node.args ?? []];
    if (name === "sum") {
      let total = scalar(0);
      for (let k = whole(value(args[1])); k <= whole(value(args[2])); k++) {
        total = math.add(total, walk(args[3], { ...locals, [args[0].name]: scalar(k) }));
      }
      return total;
    }
    return (
      locals[name] ??
      FUNCTIONS[name]?.(...args.map(value)) ??
      valueOf(name, args.map(value).map(whole))
    );
  }
  return walk(math.parse(text), {});
}
