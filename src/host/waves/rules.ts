import { DEFAULT_LIMITS, WASM_1 } from "../../decode/index.ts";
import type { Rules } from "../../machine/index.ts";
import { priceList, type RegionSchedule, type SizePrice } from "../../meter/index.ts";
import { MOST_FRAMES, meterWithStackLimits } from "./stack-limits.ts";

const PER_BYTE: SizePrice = { gas: 1, per: 64, onFailure: "required" };
const PER_ELEMENT: SizePrice = { gas: 1, per: 8, onFailure: "required" };

/** The fuel of wasmi 0.31.2. */
const FUEL: RegionSchedule = {
  prices: priceList({ "nop block loop end": 0, "*": 1 }),
  base: 1,
  localsRate: { gas: 1, per: 8 },
  keptRate: { gas: 1, per: 8 },
  sizePrices: {
    "memory.grow": { gas: 1024, per: 1, onFailure: "required" },
    "memory.fill": PER_BYTE,
    "memory.copy": PER_BYTE,
    "memory.init": PER_BYTE,
    "table.copy": PER_ELEMENT,
    "table.init": PER_ELEMENT,
  },
  exhaustion: "keeps-rest",
};

/** Of a memory that a module defines itself. The limit is Tollway's, since 65 nested calls can each hold one. */
const OWN_MEMORY_PAGES = 1024;

export const RULES: Rules = {
  key: "waves/1",
  owner: "Waves Enterprise",
  isolated: true,
  features: {
    ...WASM_1,
    floats: false,
    sharedMutableGlobals: false,
    signExtension: true,
    multiValue: true,
    bulkMemory: true,
  },
  limits: {
    ...DEFAULT_LIMITS,
    initialMemoryPages: OWN_MEMORY_PAGES,
    memoryPages: OWN_MEMORY_PAGES,
    callDepth: MOST_FRAMES,
    // Above any frame, so that each counts once: the slots have a count of their own.
    slotsPerFrame: 2 ** 20,
  },
  meter: (module) => meterWithStackLimits(module, FUEL),
};
