import type { HostFunction } from "../../../machine/index.ts";
import type { WavesFrame } from "../frame.ts";
import { ASSETS_0, ASSETS_1 } from "./assets.ts";
import { CALLS } from "./calls.ts";
import { CONTEXT_0, CONTEXT_1 } from "./context.ts";
import { CONVERSIONS } from "./conversions.ts";
import { HASHES } from "./hashes.ts";
import { SLICES } from "./slices.ts";
import { STORAGE } from "./storage.ts";

const ENV_0 = { ...STORAGE, ...ASSETS_0, ...CONTEXT_0, ...CALLS, ...CONVERSIONS, ...SLICES, ...HASHES };
const ENV_1 = { ...ASSETS_1, ...CONTEXT_1 };

/** By module, and then by name. Six names are in both modules, with different types. */
export const IMPORTS: ReadonlyMap<string, ReadonlyMap<string, HostFunction<WavesFrame>>> = new Map([
  ["env0", new Map(Object.entries(ENV_0))],
  ["env1", new Map(Object.entries(ENV_1))],
]);
