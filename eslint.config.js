import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import ts from "typescript-eslint";

// A folder may import only from the folders before it.
const library = ["numerics", "models", "estimators", "theory"];
const layers = [...library, "oracle", "report", "conformance", "paper", "data", "cli"];

function importRule(layer) {
  const later = layers.slice(layers.indexOf(layer) + 1);
  const patterns = [];
  if (later.length > 0) {
    patterns.push({
      regex: `^(\\.\\./)+(${later.join("|")})/`,
      message: "Imports point only to earlier layers.",
    });
  }
  if (library.includes(layer)) {
    patterns.push({ regex: "^node:", message: "The library must run in a browser." });
  }
  if (layer === "oracle") {
    patterns.push({
      regex: `^((\\.\\./)+(${library.join("|")}|index\\.js)|ml-matrix|fft\\.js|lattice-pbe)`,
      allowTypeImports: true,
      message: "The oracle is an independent witness: it shares only types with the library.",
    });
  }
  return {
    files: [`src/${layer}/**/*.ts`],
    rules: { "@typescript-eslint/no-restricted-imports": ["error", { patterns }] },
  };
}

export default defineConfig(
  { ignores: ["dist", "coverage", "reports", ".stryker-tmp"] },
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
    files: ["src/**/*.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
    },
  },
  layers.map(importRule),
);
