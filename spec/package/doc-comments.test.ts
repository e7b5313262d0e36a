// Each public function's doc comment is complete, and its example gives what it says.

import { readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { fit } from "../../src/fit/index.js";
import * as library from "../../src/index.js";

const SOURCE = resolve(import.meta.dirname, "../../src");
const API = { ...library, fit };
const text = readdirSync(SOURCE, { recursive: true })
  .filter((file) => /^(models|estimators|theory|inference|fit)\b.*\.ts$/.test(file))
  .map((file) => readFileSync(join(SOURCE, file), "utf8"))
  .join("\n");

test.each(Object.keys(API).filter((name) => !name.endsWith("Error")))("%s", async (name) => {
  const before = text.slice(0, text.search(`\\*/\\nexport (async )?function ${name}[(<]`));
  const comment = before.slice(before.lastIndexOf("/**")).replace(/^ \* ?/gm, "");
  for (const tag of ["@returns", "@throws", "@example"]) expect(comment).toContain(tag);
  const [, setUp, expression, promised] = /@example\n(.*\n)?([^\n]*); \/\/ (.*?)\s*$/s.exec(
    comment,
  );
  const run = new Function(
    ...Object.keys(API),
    `return (async () => { ${setUp ?? ""} return ${expression}; })()`,
  );
  const got = await run(...Object.values(API));
  // A promised number is right to the digits that it shows, and to three decimals at least.
  const close = JSON.parse(promised, (_, value) =>
    typeof value === "number"
      ? expect.closeTo(value, Math.max(3, `${value}`.split(".")[1]?.length ?? 0))
      : value,
  );
  expect(got).toEqual(close);
});
