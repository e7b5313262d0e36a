// docs/claims.md, from the records of a whole run and the headers of the proofs.
import { readdirSync, readFileSync } from "node:fs";
import { format } from "prettier";
import { bearingOfFolder, CLAIMS, VERDICTS } from "./claims.js";
import { distinct, type Outcome } from "./verdicts.js";

export const PAGE = "docs/claims.md";
const MARK = "<!-- The rest of this page is written by `npm test -- --update`. -->";

function rowsOf(claim: string, outcomes: Outcome[]) {
  const own = outcomes.filter((each) => each.claim === claim);
  if (own.length === 0) return [["not checked", "", ""]];
  const place = ({ file }) => (bearingOfFolder(file).claim === claim ? "" : `\`${file}\``);
  return VERDICTS.flatMap((verdict) => {
    const alike = own.filter((each) => each.verdict === verdict);
    return distinct(alike.map(({ scope }) => scope))
      .sort()
      .map((scope) => [
        verdict,
        scope.replace("*", "\\*"),
        distinct(alike.filter((each) => each.scope === scope).map(place))
          .sort()
          .join(", "),
      ]);
  });
}

function proseSteps(file: string) {
  const [, steps] =
    /^# In prose:\n((?:#.*\n)+)/m.exec(
      readFileSync(`proofs/${file}`, "utf8").replaceAll("\r", ""),
    ) ?? [];
  return steps ? [`\`proofs/${file}\``, "", steps.replace(/^# {3}/gm, "")] : [];
}

export function claimsPage(current: string, outcomes: Outcome[]): Promise<string> {
  const rows = Object.entries(CLAIMS).flatMap(([claim, title]) =>
    rowsOf(claim, outcomes).map((row, k) => `| ${k === 0 ? title : ""} | ${row.join(" | ")} |`),
  );
  const proofs = readdirSync("proofs")
    .filter((name) => name.endsWith(".proof"))
    .sort();
  const lines = [
    `${current.split(MARK)[0]}${MARK}`,
    "\n## The claims\n\n| Claim | Verdict | Scope | Tests |\n|-|-|-|-|",
    ...rows,
    "\n## The steps in prose\n\nThese steps join a proof's statements to the paper's claim. No machine checks them.\n",
    ...proofs.flatMap(proseSteps),
  ];
  return format(lines.join("\n"), { parser: "markdown" });
}
