import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "vite";
import { expect, onTestFinished, test } from "vitest";
import * as library from "../../src/index.js";
import { expectClose } from "../../src/testing/accuracy.js";

/** Runs on both sides, so it may use nothing but its argument. */
function estimates(pbe) {
  const model = { kind: "matern", nu: 2, rho: 3, variance: 1 };
  const trends = [[{}], [{ frequency: [1, 2] }]];
  const x = trends.map((trend) => pbe.trendLattice(trend, 20, 25));
  const y = pbe.createSampler(model, 20, 25, 7).draw();
  y.missing = new Uint8Array(500).fill(1, 30, 40);
  return [
    pbe.lse(y, x).beta,
    pbe.feasiblePbe(y, x, [2, 2]).beta,
    pbe.glse(y, x, model).beta,
    pbe.asymptoticCovariance({ estimator: "glse", atoms: pbe.regressionMeasure(trends), model }),
  ];
}

const FLAGS = [
  "--headless",
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

test("the library bundles for a browser, and gives Node's estimates in Chromium", async () => {
  const folder = mkdtempSync(join(tmpdir(), "lattice-pbe-browser-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  const entry = resolve(import.meta.dirname, "../../dist/index.js");
  const [{ output }] = await build({
    configFile: false,
    logLevel: "silent",
    build: {
      outDir: folder,
      lib: { entry, name: "LatticePbe", formats: ["iife"], fileName: () => "bundle.js" },
    },
  });
  expect(
    output[0].moduleIds.filter((id) => /node:|browser-external|mathjs|fast-check|vega/.test(id)),
  ).toEqual([]);

  const page = join(folder, "page.html");
  const script = `document.body.textContent = JSON.stringify((${estimates})(LatticePbe))`;
  writeFileSync(page, `<body><script src="bundle.js"></script><script>${script}</script>`);
  const asRoot = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
  const args = [
    ...FLAGS,
    ...asRoot,
    `--user-data-dir=${join(folder, "profile")}`,
    "--dump-dom",
    `${pathToFileURL(page)}`,
  ];
  const dom = execFileSync(process.env.CHROMIUM ?? "chromium", args, {
    encoding: "utf8",
    stdio: "pipe",
  });

  // Engines may round exp and cos differently. The covariance's condition number is below 1e4.
  const inBrowser = JSON.parse(dom.match(/<body>(.*)<\/body>/s)[1]);
  estimates(library).forEach((expected, k) => expectClose(inBrowser[k], expected, 1e4));
});
