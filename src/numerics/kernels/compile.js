// npm run kernels: compiles simd.as into compiled.ts. With --check, it fails if that is out of date.

import { readFileSync, writeFileSync } from "node:fs";
import { compileString } from "assemblyscript/asc";

const [source, target] = ["simd.as", "compiled.ts"].map((name) => new URL(name, import.meta.url));
const options = {
  optimizeLevel: 3,
  enable: ["simd"],
  runtime: "stub",
  importMemory: true,
  noAssert: true,
};
const { error, stderr, binary } = await compileString(readFileSync(source, "utf8"), options);
if (error) {
  console.error(stderr.toString());
  process.exit(2);
}
const lines = Buffer.from(binary)
  .toString("base64")
  .match(/.{1,96}/g)
  .join("\n");
const text = `// Written by \`npm run kernels\` from simd.as: WebAssembly, in base 64.\n\nexport const COMPILED: string = \`\n${lines}\`;\n`;
if (!process.argv.includes("--check")) writeFileSync(target, text);
else if (readFileSync(target, "utf8").replaceAll("\r", "") !== text) {
  console.error("error: compiled.ts is not what simd.as compiles to; run npm run kernels");
  process.exitCode = 1;
}
