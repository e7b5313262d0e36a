import { expect } from "vitest";
import { cli } from "../support/cli.js";

export const options = (model, trends, size, orders = []) => [
  ...["efficiency", "--model", model, "--size", size],
  ...trends.flatMap((trend) => ["--trend", trend]),
  ...orders.flatMap((order) => ["--order", order]),
];

export async function json(...question) {
  const { status, stdout, stderr } = await cli([...options(...question), "--json"]);
  expect([status, stderr]).toEqual([0, ""]);
  return JSON.parse(stdout);
}

/** The printed tables, as cells, without their titles and headers. */
export async function tables(...question) {
  const { stdout } = await cli(options(...question));
  return stdout.split("\n\n").map((block) =>
    block
      .split("\n")
      .slice(2)
      .map((line) => line.split(/ {2,}/)),
  );
}
