import type { FunctionNode, MathNode } from "mathjs";
import { requireModel, separable, summands } from "../../models/model.js";
import type { Axis, AnyModel } from "../../models/types.js";
import { numberOf } from "./parse-trend.js";
import { math } from "../../mathjs.js";
import { namingOption } from "./option-errors.js";
import { MODEL_NAMES, type ModelName, MODELS } from "../experiments/setting.js";

const FORMS =
  "write matern(NU, RHO), matern(NU, [ALONG, ACROSS], angle = RADIANS), AXIS x AXIS with each axis ar(PHI, ...) or matern(NU, RHO), " +
  `ma([1, 0; 0, 0.5]), white, nugget(VARIANCE), MODEL + MODEL, JSON, or one of ${MODEL_NAMES.join(", ")}`;

/** A call's unnamed arguments, and those written `name = number`. */
function argumentsOf(
  call: FunctionNode,
  names: readonly string[],
): { unnamed: MathNode[]; named: Record<string, number | undefined> } {
  const named: Record<string, number> = {};
  for (const node of call.args.filter(math.isAssignmentNode)) {
    const name = String(node.object);
    if (node.index || !names.includes(name)) {
      throw new Error(`${call.fn.name} has no ${name}: it takes ${names.join(", ")} by name`);
    }
    if (name in named) throw new Error(`${name} is given twice`);
    named[name] = numberOf(node.value);
  }
  return { unnamed: call.args.filter((node) => !math.isAssignmentNode(node)), named };
}

const isCall = (node: MathNode, name: string): node is FunctionNode =>
  math.isFunctionNode(node) && node.fn.name === name;

function axisOf(node: MathNode): Axis {
  if (String(node) === "white") return { kind: "ar", phi: [], variance: 1 };
  if (isCall(node, "ar")) {
    const { unnamed, named } = argumentsOf(node, ["variance"]);
    return { kind: "ar", phi: unnamed.map(numberOf), variance: named.variance ?? 1 };
  }
  if (!isCall(node, "matern")) throw new Error(FORMS);
  const { unnamed, named } = argumentsOf(node, ["nu", "rho", "variance"]);
  const rest = unnamed.map(numberOf);
  const [nu, rho] = [named.nu ?? rest.shift(), named.rho ?? rest.shift()];
  if (nu === undefined || rho === undefined || rest.length > 0) {
    throw new Error("matern takes nu and rho, as in matern(2, 3) or matern(2, 3, variance = 4)");
  }
  return { kind: "matern", nu, rho, variance: named.variance ?? 1 };
}

const hasTwoRanges = (node: MathNode): boolean =>
  isCall(node, "matern") && node.args.some(math.isArrayNode);

function anisotropicOf(call: FunctionNode): AnyModel {
  const { unnamed, named } = argumentsOf(call, ["angle", "variance"]);
  const [nu, ranges, angle] = unnamed;
  if (
    !math.isArrayNode(ranges) ||
    ranges.items.length !== 2 ||
    unnamed.length > ("angle" in named ? 2 : 3)
  ) {
    throw new Error(
      "with two ranges, write matern(1, [6, 2]) or matern(1, [6, 2], angle = pi / 6)",
    );
  }
  return {
    kind: "anisotropic-matern",
    nu: numberOf(nu),
    rho: [numberOf(ranges.items[0]), numberOf(ranges.items[1])],
    angle: named.angle ?? (angle ? numberOf(angle) : 0),
    variance: named.variance ?? 1,
  };
}

function movingAverageOf(call: FunctionNode): AnyModel {
  const { unnamed, named } = argumentsOf(call, ["innovationVariance"]);
  const [matrix] = unnamed;
  if (unnamed.length !== 1 || !math.isArrayNode(matrix)) {
    throw new Error("ma takes one matrix, as in ma([1, 0; 0, 0.5])");
  }
  const rows = matrix.items.every(math.isArrayNode) ? matrix.items : [matrix];
  const theta = rows.map((row) => row.items.map(numberOf));
  return { kind: "ma", theta, innovationVariance: named.innovationVariance ?? 1 };
}

function nuggetOf(call: FunctionNode): AnyModel {
  const { unnamed, named } = argumentsOf(call, ["variance"]);
  const given = [...unnamed.map(numberOf), ...Object.values(named)];
  if (given.length !== 1) throw new Error("nugget takes its variance, as in nugget(0.3)");
  const white: Axis = { kind: "ar", phi: [], variance: 1 };
  return separable({ ...white, variance: given[0] as number }, white);
}

function modelOf(node: MathNode): AnyModel {
  if (math.isParenthesisNode(node)) return modelOf(node.content);
  if (math.isOperatorNode(node) && node.fn === "add") {
    return { kind: "sum", terms: node.args.map(modelOf).flatMap(summands) };
  }
  if (hasTwoRanges(node)) return anisotropicOf(node as FunctionNode);
  if (isCall(node, "nugget")) return nuggetOf(node);
  if (isCall(node, "ma")) return movingAverageOf(node);
  if (math.isOperatorNode(node) && node.op === "*") {
    return separable(axisOf(node.args[0]), axisOf(node.args[1]));
  }
  const axis = axisOf(node);
  if (axis.kind === "matern") return axis;
  if (axis.phi.length > 0)
    throw new Error(`name both axes, as in ${node} x ${node} or ${node} x white`);
  return separable(axis, { ...axis, variance: 1 });
}

/** A model from a name of the paper's, a short form such as `ar(0.5) x matern(1, 3)`, or JSON. */
export function parseModel(text: string): AnyModel {
  return namingOption("--model", text, () => {
    if (Object.hasOwn(MODELS, text)) return MODELS[text as ModelName].model;
    const model: AnyModel = text.trimStart().startsWith("{")
      ? JSON.parse(text)
      : modelOf(math.parse(text.replace(/(\)|white)\s*[x×]/g, "$1 *")));
    requireModel(model);
    return model;
  });
}
