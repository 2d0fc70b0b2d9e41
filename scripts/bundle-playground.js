import path from "node:path";
import { build } from "esbuild";

/** Joins the playground's scripts, so that the package serves them with no bundler of its own. */
export async function bundlePlayground(outdir) {
  await build({
    entryPoints: [path.join(import.meta.dirname, "../src/playground/page/main.ts")],
    outdir,
    bundle: true,
    splitting: true,
    minify: true,
    format: "esm",
    target: "es2022",
    // The assembler for Wasm text asks for these only under Node.
    external: ["fs", "path", "node:*"],
    logLevel: "error",
  });
}
