import { expect, it } from "vitest";
import { check, formatReport } from "../../src/conformance/index.js";
import { CLASSIC_FAULTS } from "../conformance/samplers.js";

it.each(Object.entries(CLASSIC_FAULTS))("%s fails, and is named", async (id, [simulate, names]) => {
  const ids = names.map((name) => `simulate/${name}`);
  const report = await check({ simulate }, { suite: "standard", ids });
  expect(report.diagnoses, formatReport(report)).toMatchObject([{ id, cases: ids }]);
});
