import type { Command } from "commander";
import type { Context } from "./io.js";

export function registerServe(program: Command, context: Context): void {
  program
    .command("serve")
    .description("answer adapter requests with this library, one JSON object a line")
    .action(async () => {
      const { serve } = await import("../conformance/adapters/serve.js");
      await serve(context.stdin, context.out);
    });
}
