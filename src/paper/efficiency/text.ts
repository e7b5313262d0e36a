import { formatColumns } from "../../render/tables.js";
import type { Efficiency } from "./efficiency.js";
import { coefficientTables, workingModels } from "./tables.js";

/** Two tables for each regressor's coefficient, then the working models and any notes. */
export function formatEfficiency(result: Efficiency): string {
  const tables = result.trends
    .flatMap((_, k) => coefficientTables(result, k))
    .map(({ title, cells }) => `${title}\n${formatColumns(cells)}`);
  const fits = workingModels(result);
  const working = fits.length > 0 ? `Working models\n${formatColumns(fits, 2)}` : "";
  const remarks = result.notes.map((note) => `${note}\n`).join("");
  return [...tables, working, remarks].filter(Boolean).join("\n");
}
