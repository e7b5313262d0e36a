import { type Command, InvalidArgumentError } from "commander";
import type { Suite } from "../conformance/cases/fixtures.js";

export interface FilterFlags {
  suite?: Suite;
  edition?: number;
  op?: string[];
  id?: string[];
  convention?: string[];
}

export const collect = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text.split(",").map((part) => part.trim()),
];

export function toNumber(text: string): number {
  if (text.trim() === "" || !Number.isFinite(Number(text))) {
    throw new InvalidArgumentError("It must be a number.");
  }
  return Number(text);
}

/** The flags by which `check` and `fixtures` choose cases. */
export function withFilters(command: Command): Command {
  const suites = "core (the default), standard (to 2,500 cells) or full (to a million)";
  return command
    .option("--suite <name>", suites)
    .option(
      "--edition <n>",
      "1 (the default), or 2, which adds kriging, anisotropy and harder cases",
      toNumber,
    )
    .option("--op <names>", "only these ops (commas, or repeat the flag)", collect)
    .option("--id <patterns>", "only cases with these ids; * stands for any text", collect)
    .option(
      "--convention <ids>",
      "your code's own definitions, such as divisor-all-cells",
      collect,
    );
}
