import { readdirSync } from "node:fs";
import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

// A folder may import only from the folders before it.
const library = ["numerics", "models", "estimators", "theory"];
const layers = [
  ...library,
  "inference",
  "oracle",
  "prover",
  "testing",
  "render",
  "conformance",
  "paper",
  "fit",
  "cli",
];
// The witnesses share no code with what they attest, nor with each other.
const witnesses = ["oracle", "prover"];

const unlisted = readdirSync(new URL("src", import.meta.url), { withFileTypes: true }).find(
  (entry) => entry.isDirectory() && !layers.includes(entry.name),
);
if (unlisted) throw new Error(`src/${unlisted.name} has no place among the layers`);

function importRule(layer) {
  const later = layers.slice(layers.indexOf(layer) + 1);
  const patterns = [];
  if (later.length > 0) {
    patterns.push({
      regex: `^(\\.\\./)+(${later.join("|")})/`,
      message: "Imports point only to earlier layers.",
    });
  }
  if ([...library, "inference"].includes(layer)) {
    patterns.push({ regex: "^node:", message: "The library must run in a browser." });
  }
  if (witnesses.includes(layer)) {
    patterns.push({
      regex: `^((\\.\\./)+(${layers.slice(0, layers.indexOf(layer)).join("|")}|index\\.js)(/|$)|ml-matrix|fft\\.js|lattice-pbe)`,
      allowTypeImports: true,
      message: "A witness is independent: it shares only types with the library.",
    });
  }
  const rule = (folder, ...more) => ({
    files: [`src/${folder}/**/*.ts`],
    rules: {
      "@typescript-eslint/no-restricted-imports": ["error", { patterns: [...patterns, ...more] }],
    },
  });
  if (layer !== "prover") return rule(layer);
  const trusted = {
    regex: "/(search|trials)/",
    message: "What is trusted does not rest on a search.",
  };
  const narrow = {
    regex: "/kernel/(?!index\\.js)",
    message: "A search sees only kernel/index.ts.",
  };
  return [
    rule(layer),
    rule("prover/{language,kernel,instances}", trusted),
    rule("prover/{search,trials}", narrow),
  ];
}

export default defineConfig(
  { ignores: ["dist", "build", "coverage", "reports", ".stryker-tmp"] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ["**/*.js", "**/*.mjs"],
    languageOptions: {
      globals: Object.fromEntries(
        ["Buffer", "URL", "console", "performance", "process", "setInterval", "setTimeout"].map(
          (name) => [name, "readonly"],
        ),
      ),
    },
  },
  {
    files: ["src/**/*.ts", "bench/*.ts", "fixtures/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  layers.map(importRule),
);
