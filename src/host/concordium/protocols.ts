import { rulesFor } from "./wasm/index.ts";
import type { Rules } from "../../machine/index.ts";

export type ModuleVersion = 0 | 1;

export const NEWEST_PROTOCOL = 10;
export const LARGEST_MODULE = [65_536, 524_288] as const;
/** From this block time on, V0 modules have the copy budget that V1 modules always have. */
const V0_COPY_BUDGET_TIME = 1_773_136_816_915;

/** Protocol 0 is Tollway's name for protocol 1 with the host functions that V0 had before the chain's launch. */
const FIRST_RULES = {
  earlyImports: true,
  memos: false,
  aliases: false,
  v1Modules: false,
  largestPayload: 102_400,
  largestParameter: 1024,
  /** In one stretch of logging, between calls or transfers. */
  mostLogs: 64,
  largestOutput: 16_384,
  lastInvokeTag: 1,
  upgrades: false,
  /** Whether a call to a missing contract leaves its mark in the trace, and the events before it. */
  tracesMissingCallee: false,
  /** These two are of V1 modules. V0 modules keep the first rules. */
  signExtension: false,
  globalOffsets: true,
  looksUpCustomSections: true,
  /** Whether a call that has changed nothing still keeps its own generation of the state over an interrupt. */
  keepsGeneration: false,
  costs: 0 as 0 | 1,
  lookupBytesPerEnergy: 50,
  mostNestedCalls: Infinity,
  sponsors: false,
};

export type Protocol = Readonly<typeof FIRST_RULES & { number: number }>;

/** What each protocol changed. */
const CHANGES: Readonly<Record<number, Partial<Protocol>>> = {
  1: { earlyImports: false },
  2: { memos: true },
  3: { aliases: true },
  4: { v1Modules: true, largestPayload: 524_297 },
  5: {
    largestParameter: 65_535,
    mostLogs: Infinity,
    largestOutput: Infinity,
    lastInvokeTag: 4,
    upgrades: true,
    tracesMissingCallee: true,
  },
  6: {
    lastInvokeTag: 6,
    signExtension: true,
    globalOffsets: false,
    looksUpCustomSections: false,
    keepsGeneration: true,
  },
  7: { lastInvokeTag: 8, costs: 1, lookupBytesPerEnergy: 500, mostNestedCalls: 384 },
  10: { sponsors: true },
};

export const PROTOCOLS: readonly Protocol[] = Array.from({ length: NEWEST_PROTOCOL + 1 }, (_, number) => {
  const changes = Object.entries(CHANGES).filter(([from]) => Number(from) <= number);
  return Object.assign({ ...FIRST_RULES, number }, ...changes.map(([, change]) => change));
});

const WASM_RULES = PROTOCOLS.map(({ costs, signExtension, globalOffsets }) => {
  const v0 = { version: 0, costs, signExtension: false, globalOffsets: true } as const;
  return {
    earlyV0: rulesFor({ ...v0, copyBudget: false }),
    v0: rulesFor({ ...v0, copyBudget: true }),
    v1: rulesFor({ version: 1, costs, signExtension, globalOffsets, copyBudget: true }),
  };
});

export function wasmRules(protocol: Protocol, version: ModuleVersion, blockTime: number): Rules {
  const rules = WASM_RULES[protocol.number];
  if (version === 1) return rules.v1;
  return blockTime < V0_COPY_BUDGET_TIME ? rules.earlyV0 : rules.v0;
}
