import { LatticeError } from "../numerics/errors.js";
import { arrange } from "./arrange.js";
import { cellsInParts, fittedCells, withCells } from "./cells.js";
import type { Dataset, Warn } from "./dataset.js";
import { estimate, inMemory } from "./estimate.js";
import { buildModelMatrix, canHold, type ModelMatrix } from "./formula/model-matrix.js";
import { parseCondition, parseFormula } from "./formula/parse.js";
import { deparse, namesIn, partsOf, type Formula } from "./formula/syntax.js";
import { loadInput, naming, type Input } from "./input/load.js";
import { checkRequest, type FitOptions, type GroupedOptions, type Source } from "./options.js";
import { checkGridSize, counted, LIMITS, listSome, quote } from "./refusals.js";
import type { FitResult, FittedCells, GroupFit } from "./result.js";
import { groupingColumns, partsBy, recordsWhere } from "./selection.js";
import type { Fitted } from "./summarise.js";

/** What the command line adds to `fit`. */
interface Caller {
  /** Which `cells` it will read. A raster with too many is then refused at once, or the model matrix let go. */
  readonly reads?: "all" | "parts" | "none";
  /** Called before a slow fit whose gaps are exact by default. */
  readonly onSlowGaps?: () => void;
}

interface Request extends Caller {
  readonly source: Source;
  readonly formula: Formula;
  readonly options: FitOptions & Partial<GroupedOptions>;
  readonly input: Input;
  /** What reading the file and choosing the records gave. */
  readonly warnings: ReadonlySet<string>;
  /** The `by` columns, which `.` leaves out. */
  readonly grouping: readonly string[];
}

/** Below this many entries in the model matrix, the fitted cells are made at once, so that it need not be kept. */
const FEW_ENTRIES = 2 ** 18;

/** Where the order is given and the errors are model-based, passes give the same numbers, and are quicker from this size on. */
const QUICKER_IN_PASSES = 2 ** 19;

function suitsPasses(
  cells: number,
  { order, standardErrors, method = "yule-walker" }: FitOptions,
): boolean {
  const isQuick = order !== undefined && standardErrors === "model" && method === "yule-walker";
  return cells > LIMITS.unstreamedCells || (isQuick && cells > QUICKER_IN_PASSES);
}

/** Fits these records, or all, as if the file held no others. */
async function fitRecords(
  { source, formula, options, input, grouping, ...request }: Request,
  records?: Int32Array,
): Promise<FitResult> {
  const own = new Set<string>();
  const warn: Warn = (message) => void own.add(message);
  const { reading, stack } = input;
  function evaluate(): [Dataset, ModelMatrix] {
    const dataset = input.dataset(records, warn);
    const { size, names, place, variable, axes } = dataset;
    const regressors = dataset.regressors.filter((name) => !grouping.includes(name));
    const frame = { size, names, place, variable, regressors };
    return [dataset, buildModelMatrix(formula, frame, axes[0].length * axes[1].length, warn)];
  }
  let kept: [Dataset, ModelMatrix] | undefined;
  function fitInMemory(): Fitted {
    // In a function of its own, the model matrix is not held through the fit unless it is kept.
    const [design, axes, terminology] = naming(source, () => {
      const [dataset, matrix] = evaluate();
      const { names, groups, aliased } = matrix;
      if (request.reads !== "none") kept = [dataset, matrix];
      return [arrange(matrix, dataset), dataset.axes, { names, groups, aliased }] as const;
    });
    const isSlow = design.missing && design.y.length > LIMITS.quickExactCells;
    if (isSlow && !options.gaps && options.method !== "reml") request.onSlowGaps?.();
    const estimates = estimate(inMemory(design, options), terminology, options, warn);
    return { axes, observed: design.observed, estimates };
  }

  let fitted: Fitted | undefined;
  if (stack && !records && suitsPasses(stack.rows * stack.cols, options)) {
    const { fitInPasses } = await import("./passes/fit-in-passes.js");
    fitted = naming(source, () => fitInPasses(stack, formula, options, warn));
  }
  const { axes, observed, estimates, parts } = fitted ?? fitInMemory();
  const [rows, cols] = axes.map((axis) => axis.length);
  const account = !stack && {
    ...(records && { selected: records.length }),
    incomplete: (records?.length ?? reading?.records ?? 0) - observed,
  };
  const summary = {
    version: 1 as const,
    formula: `${deparse(formula.response)} ~ ${deparse(formula.model)}`,
    rows,
    cols,
    observed,
    axes,
    input: reading ? { ...reading, ...account } : null,
    ...estimates,
    warnings: [...new Set([...request.warnings, ...own])],
  };
  const beta = estimates.coefficients.map((coefficient) => coefficient.estimate);
  const cells = (): FittedCells => fittedCells(...(kept ?? naming(source, evaluate)), beta);
  if (kept && observed * beta.length < FEW_ENTRIES) return { ...summary, cells: cells() };
  if (parts) cellsInParts.set(summary, () => parts(beta));
  return withCells(summary, cells, canHold(beta.length, rows * cols));
}

async function fitGroups(
  request: Request,
  by: GroupedOptions["by"],
  records: Int32Array | undefined,
  warn: Warn,
): Promise<GroupFit[]> {
  const { source, input, options } = request;
  const grouping = naming(source, () => groupingColumns(by, input.frame()));
  const fits: [group: string, result: FitResult][] = [];
  const failures = new Map<string, LatticeError>();
  for (const part of naming(source, () => partsBy(grouping, input.frame(), records, warn))) {
    const label = `${grouping.join(", ")} = ${quote(part.group)}`;
    const onProgress = (stage: string, isSlow?: boolean): void =>
      options.onProgress?.(`${label}: ${stage}`, isSlow);
    try {
      const result = await fitRecords(
        { ...request, grouping, options: { ...options, onProgress } },
        part.records,
      );
      fits.push([part.group, result]);
    } catch (error) {
      if (!(error instanceof LatticeError)) throw error;
      const failure = new LatticeError(error.code, `in the group ${label}: ${error.message}`);
      if (!options.onGroupError) throw failure;
      failures.set(part.group, failure);
    }
  }
  const [first] = failures.values();
  if (fits.length === 0) {
    const rest = failures.size > 1 ? "; no other group could be fitted either" : "";
    throw new LatticeError(first.code, first.message + rest);
  }
  failures.forEach((failure, group) => options.onGroupError?.(failure, group));
  // Each result says so, since it may be read far from the error.
  const notice = `${counted(failures.size, "group")} could not be fitted: ${listSome([...failures.keys()].map(quote))}`;
  return fits.map(([group, result]) => {
    const fitted = Object.defineProperties(
      { group },
      Object.getOwnPropertyDescriptors(result),
    ) as GroupFit;
    return first ? Object.assign(fitted, { warnings: [...result.warnings, notice] }) : fitted;
  });
}

/**
 * Fits y = X beta + e, with spatially correlated errors e, to a table, a matrix or a raster. By
 * default beta is the feasible PBE, with sandwich standard errors.
 *
 * @param source - A path, a file's content, or an array with one object for each record.
 * @returns A promise of the summary, the p x p covariance, and each cell's fitted value.
 * @throws A `LatticeError` that names the cause and the place of bad input.
 * @example
 * const options = { formula: "yield ~ row + col", order: [1, 1] };
 * (await fit("examples/wheat.csv", options)).coefficients[0].estimate; // 4.2258
 */
export function fit(
  source: Source,
  options: FitOptions & { readonly by?: undefined },
): Promise<FitResult>;
/** With `by`: one such fit for each group of records, with the group's name as `group`. */
export function fit(source: Source, options: GroupedOptions): Promise<GroupFit[]>;
export function fit(
  source: Source,
  options: FitOptions & Partial<GroupedOptions>,
): Promise<FitResult | GroupFit[]> {
  return fitSource(source, options, {});
}

export async function fitSource(
  source: Source,
  options: FitOptions & Partial<GroupedOptions>,
  caller: Caller,
): Promise<FitResult | GroupFit[]> {
  checkRequest(source, options);
  const { by, where } = options;
  const warnings = new Set<string>();
  const warn: Warn = (message) => void warnings.add(message);
  const [formula, condition] = [
    parseFormula(options.formula),
    where === undefined ? undefined : parseCondition(where),
  ];
  const others = [
    ...namesIn(formula.model),
    ...(condition ? namesIn(condition) : []),
    ...[by ?? []].flat(),
  ];
  options.onProgress?.("reading");
  const input = await loadInput(
    source,
    options,
    { responses: namesIn(formula.response), others },
    warn,
  );
  const { rows = 0, cols = 0 } = input.stack ?? {};
  if (caller.reads === "all")
    naming(source, () =>
      checkGridSize(rows, cols, "--html needs every cell in memory, and this is"),
    );
  const hasDot = partsOf(formula.model).some((part) => part.type === "name" && part.name === ".");
  await input.stack?.prepare([...namesIn(formula.response), ...others, ...(hasDot ? ["."] : [])]);
  const records = condition && naming(source, () => recordsWhere(condition, input.frame(), warn));
  const request = { ...caller, source, formula, options, input, warnings, grouping: [] };
  return by === undefined ? fitRecords(request, records) : fitGroups(request, by, records, warn);
}
