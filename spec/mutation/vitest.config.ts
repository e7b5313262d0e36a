import { relative } from "node:path";
import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

/** A run stops at its first failure, so the last file to kill a mutant goes first, then the quickest. */
class LikelyKillersFirst extends BaseSequencer {
  override async sort(files) {
    const cost = ({ project, moduleId }) => {
      const key = `${project.name}:${relative(this.ctx.config.root, moduleId)}`;
      const result = this.ctx.cache.getFileTestResults(key);
      return result?.failed ? -1 : (result?.duration ?? 0);
    };
    return [...files].sort((a, b) => cost(a) - cost(b));
  }
}

export default defineConfig({
  test: {
    isolate: false,
    include: JSON.parse(process.env.MUTATION_TESTS),
    setupFiles: ["spec/support/setup.ts", "spec/mutation/setup.ts"],
    sequence: { sequencer: LikelyKillersFirst },
    testTimeout: 600_000,
  },
});
