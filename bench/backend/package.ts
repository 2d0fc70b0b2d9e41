import { readFileSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";

export const ROOT = path.join(import.meta.dirname, "..", "..");
const DIST = path.resolve(process.env.TOLLWAY_DIST ?? path.join(ROOT, "dist"));

/** The built package, since a TypeScript loader slows calls across modules. */
export const { createChain, openChain }: typeof import("../../src/node.ts") = await import(
  pathToFileURL(path.join(DIST, "node.js")).href
);

/** It is loaded only when asked for, since an earlier build in `TOLLWAY_DIST` may lack it. */
export function loadPostgres(): Promise<typeof import("../../src/postgres.ts")> {
  return import(pathToFileURL(path.join(DIST, "postgres.js")).href);
}

export function read(file: string): Uint8Array {
  return readFileSync(path.join(ROOT, file));
}
