import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { selectProvider } from "./src-core/linalg/lapack/index.ts";

/** The embedded LAPACK always, and the system's where there is one. CI must have both, or say not. */
function providers(): string[] {
  if (process.env.GAINSMITH_EMBEDDED_ONLY) return ["embedded"];
  try {
    selectProvider("system");
    return ["embedded", "system"];
  } catch (error) {
    if (process.env.CI) throw error;
    console.warn("No system LAPACK was found, so the tests on it are skipped.");
    return ["embedded"];
  }
}

const common = { testTimeout: 120_000, hookTimeout: 120_000 };

/** Slow tests whose numerics others cover on both providers. They run on the quicker one alone. */
const ON_ONE_PROVIDER = [
  "test/core/{formats,script,views}/**",
  "test/core/equations/low-rank.test.ts",
  "test/core/designs/{buildable,requirements}.test.ts",
  "test/core/systems/shortcuts.test.ts",
  "test/core/tasks/steady-state.test.ts",
  "test/e2e/{design,plants,requirements,scripts}.test.ts",
  "test/conformance/{scripts,buildable,tuning,simulation}.test.ts",
];

/** They replace a module, so they need theirs to themselves, and run with the tests of the hosts. */
const WITH_MOCKS = ["test/core/designs/new-design.test.ts", "test/core/views/loop-plots.test.ts"];

const onEachProvider = (name: string, folder: string): object[] =>
  providers().map((provider) => ({
    test: {
      ...common,
      name: `${name}-${provider}`,
      include: [`test/${folder}/**/*.test.ts`],
      exclude: [...WITH_MOCKS, ...(provider === providers().at(-1) ? [] : ON_ONE_PROVIDER)],
      // Loading the core anew would take a second for each file.
      isolate: false,
      restoreMocks: true,
      unstubEnvs: true,
      env: { GAINSMITH_LAPACK: provider, OPENBLAS_NUM_THREADS: "1" },
    },
  }));

export default defineConfig({
  test: {
    // The default leaves one core free, which on a machine with two doubles the time.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    projects: [
      ...onEachProvider("core", "core"),
      { test: { ...common, name: "main", include: ["test/main/**/*.test.ts", ...WITH_MOCKS] } },
      ...onEachProvider("e2e", "e2e"),
      ...onEachProvider("conformance", "conformance"),
    ],
  },
});
