import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "vite";
import { expect, onTestFinished, test } from "vitest";
import { examine } from "../../src/conformance/check.js";
import { formatPage } from "../../src/conformance/reports/html/page.js";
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

/** The page's document, once its scripts have run. */
function inChromium(page, folder) {
  const asRoot = process.getuid?.() === 0 ? ["--no-sandbox"] : [];
  const args = [
    ...FLAGS,
    ...asRoot,
    `--user-data-dir=${join(folder, "profile")}`,
    "--dump-dom",
    `${pathToFileURL(page)}`,
  ];
  return execFileSync(process.env.CHROMIUM ?? "chromium", args, {
    encoding: "utf8",
    stdio: "pipe",
  });
}

test("check's page shows its maps, keeps an adapter's text as text, and fits its window", async () => {
  const folder = mkdtempSync(join(tmpdir(), "lattice-pbe-browser-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  const attack = `</pre><img src=x><script>document.title = "run"</script>${"W".repeat(500)}`;
  const lse = ({ y }) => {
    if (y.length === 1) throw new Error(attack);
    return { beta: [0.5] };
  };
  const { report, trials } = await examine({ lse }, { ids: ["lse/mean-5x7", "lse/mean-1x1"] });
  const probe = `<script>document.body.textContent = JSON.stringify({
    title: document.title,
    images: document.images.length,
    quoted: document.body.innerText.includes("<img src=x>"),
    maps: [...document.querySelectorAll(".maps path")].map((path) => path.getBoundingClientRect().width),
    overflows: document.documentElement.scrollWidth > innerWidth,
  })</script>`;
  const page = join(folder, "page.html");
  writeFileSync(page, (await formatPage(report, trials, [attack])) + probe);
  const seen = JSON.parse(inChromium(page, folder).match(/<body>(.*)<\/body>/s)[1]);
  expect(seen).toEqual({
    title: "lattice-pbe check",
    images: 0,
    quoted: true,
    maps: [21],
    overflows: false,
  });
});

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
  const dom = inChromium(page, folder);

  // Engines may round exp and cos differently. The covariance's condition number is below 1e4.
  const inBrowser = JSON.parse(dom.match(/<body>(.*)<\/body>/s)[1]);
  estimates(library).forEach((expected, k) => expectClose(inBrowser[k], expected, 1e4));
});
