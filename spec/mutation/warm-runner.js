// A test runner for Stryker that keeps its process, and so mathjs, loaded. Its runner for vitest starts
// a worker for each mutant, which takes several times as long as the tests.
// Our own modules are evaluated afresh for each mutant, so that no cache outlives one.

import { resolve } from "node:path";
import fc from "fast-check";
import { createServer, createServerModuleRunner } from "vite";
import { expect } from "vitest";

const state = (globalThis.__stryker__ ??= {});

class WarmRunner {
  /** The tests that have killed a mutant, the latest first. They go before the others. */
  killers = [];

  capabilities = () => ({ reloadEnvironment: true });

  async init() {
    this.server = await createServer({
      configFile: false,
      logLevel: "silent",
      resolve: { alias: { vitest: resolve("spec/mutation/warm-vitest.js") } },
      server: { middlewareMode: true, ws: false, watch: null },
      optimizeDeps: { noDiscovery: true },
    });
    this.modules = createServerModuleRunner(this.server.environments.ssr, {
      hmr: false,
      sourcemapInterceptor: false,
    });
    fc.configureGlobal({ seed: 1911, numRuns: 50, endOnFailure: true });
    await this.collect();
  }

  async collect() {
    globalThis.warm = { expect, tests: [] };
    for (const module of this.modules.evaluatedModules.idToModuleMap.values()) {
      Object.assign(module, { evaluated: false, promise: undefined, exports: undefined });
    }
    for (const file of JSON.parse(process.env.MUTATION_TESTS))
      await this.modules.import(resolve(file));
    return globalThis.warm.tests.map((test, k) => ({ ...test, id: `${k}` }));
  }

  async dryRun() {
    state.mutantCoverage = Object.assign(state.mutantCoverage ?? {}, { static: {}, perTest: {} });
    const tests = [];
    for (const { id, name, body } of await this.collect()) {
      const start = performance.now();
      state.currentTestId = id;
      await body();
      tests.push({ id, name: `${id} ${name}`, status: 0, timeSpentMs: performance.now() - start });
    }
    state.currentTestId = undefined;
    return { status: "complete", tests, mutantCoverage: state.mutantCoverage };
  }

  async mutantRun({ activeMutant, testFilter, hitLimit }) {
    // Stryker leaves a mutant whose run is an error out of the score.
    if (activeMutant.id % process.env.MUTATION_EVERY > 0)
      return { status: "error", errorMessage: "not in the sample" };
    Object.assign(state, { activeMutant: activeMutant.id, hitCount: 0, hitLimit });
    const rank = ({ id }) =>
      this.killers.includes(id) ? this.killers.indexOf(id) : this.killers.length;
    let current = "0";
    try {
      const tests = (await this.collect()).filter(({ id }) => testFilter?.includes(id) ?? true);
      for (const { id, body } of tests.sort((a, b) => rank(a) - rank(b))) {
        current = id;
        await body();
      }
      return { status: "survived", nrOfTests: tests.length };
    } catch (error) {
      if (state.hitCount > hitLimit) return { status: "timeout", reason: "it loops" };
      this.killers = [...new Set([current, ...this.killers])];
      return {
        status: "killed",
        killedBy: [current],
        failureMessage: String(error).slice(0, 200),
        nrOfTests: 1,
      };
    }
  }

  dispose = () => this.server.close();
}

export const strykerPlugins = [{ kind: "TestRunner", name: "warm", injectableClass: WarmRunner }];
