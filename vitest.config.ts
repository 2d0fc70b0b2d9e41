import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

// Files named *.slow.test.ts need more than Node, or minutes. `npm run test:slow` runs them.
const slow = process.env.TOLLWAY_SLOW_TESTS === "1";

export default defineConfig({
  // Examples import the package by its name, as a user does.
  resolve: {
    alias: [
      { find: /^tollway$/, replacement: fileURLToPath(new URL("src/index.ts", import.meta.url)) },
      { find: /^tollway\/(host|vitest)$/, replacement: fileURLToPath(new URL("src/$1.ts", import.meta.url)) },
    ],
  },
  test: {
    include: [slow ? "**/*.slow.test.ts" : "**/*.test.ts"],
    exclude: ["**/node_modules/**", "dist/**", "templates/**", ...(slow ? [] : ["**/*.slow.test.ts"])],
    // vitest would leave one core idle, which is half of a small machine.
    maxWorkers: availableParallelism(),
    testTimeout: slow ? 900_000 : 120_000,
    hookTimeout: slow ? 900_000 : 120_000,
  },
});
