import type { Command } from "commander";

export interface FilterFlags {
  op?: string[];
  id?: string[];
}

const collect = (text: string, earlier: string[] = []): string[] => [
  ...earlier,
  ...text.split(",").map((part) => part.trim()),
];

/** The flags by which `check` and `fixtures` choose cases. */
export function withFilters(command: Command): Command {
  return command
    .option("--op <names>", "only these ops (commas, or repeat the flag)", collect)
    .option("--id <patterns>", "only cases with these ids; * stands for any text", collect);
}
