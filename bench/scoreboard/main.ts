// npm run scoreboard: writes docs/scoreboard.md. With --check it writes nothing, and leaves out
// routines whose results vary between runs. Run it from the top of the project.
import { writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { format, resolveConfig } from "prettier";
import { FINDINGS } from "./findings.js";
import { formatScoreboard } from "./page.js";
import { ROUTINES } from "./routines.js";
import { type Score, file, score, settle } from "./score.js";

const PAGE = "docs/scoreboard.md";
const { values: flags } = parseArgs({ options: { check: { type: "boolean" } } });
const erratic = FINDINGS.flatMap(({ wrappers, isErratic }) => (isErratic ? wrappers : []));

try {
  const scores: Score[] = [];
  for (const routine of ROUTINES.filter(
    ({ wrapper }) => !(flags.check && erratic.includes(wrapper)),
  )) {
    console.error(`${routine.library} ${routine.name}`);
    scores.push(await score(routine));
  }
  const filed = file(scores);
  const text = formatScoreboard(scores, filed, await settle([...filed.values()].flat()));
  const page = await format(text, { ...(await resolveConfig(PAGE)), filepath: PAGE });
  if (flags.check) process.stdout.write(page);
  else writeFileSync(PAGE, page);
} catch (error) {
  console.error(`error: ${(error as Error).message}`);
  process.exitCode = 1;
}
