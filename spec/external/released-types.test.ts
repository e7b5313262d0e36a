import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";

it("a program with exhaustive switches over the released types still compiles", () => {
  const flags = "--ignoreConfig --strict --noEmit --skipLibCheck --module nodenext --target es2023";
  const { status, stdout } = spawnSync(
    process.execPath,
    ["node_modules/typescript/bin/tsc", ...flags.split(" "), "spec/external/released-types.ts"],
    { encoding: "utf8" },
  );
  expect([status, stdout]).toEqual([0, ""]);
});
