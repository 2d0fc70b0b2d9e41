import { Chain, storedChainName, type ChainDefinition } from "../chain/index.ts";
import { InputError, messageOf } from "../common/errors.ts";
import { sha256Hex } from "../common/hash.ts";
import { printable, quote } from "../common/text.ts";
import { HASH_NODES, State } from "../state/index.ts";
import { hashAgreesWith } from "./application-hash.ts";
import { mayHoldStore, readStore, type Store } from "./stores.ts";

/** Says what `verifyStore` found. */
export interface StoreReport {
  /** It is absent for a store that no chain has used yet. */
  chain?: string;
  /** This is the height of the block that is open. */
  height?: number;
  /** This many rows were checked. */
  rows: number;
  modules: number;
  instances: number;
  /** The list is empty for a sound store, and ends after the first hundred. */
  problems: string[];
}

const MOST_PROBLEMS = 100;
const INDEX_PREFIX = `${HASH_NODES.name}/`;

/** The name of the chain in a store. It is undefined where the store holds none yet. */
export function chainNameIn(db: string): string | undefined {
  if (!mayHoldStore(db)) return undefined;
  const store = readStore(db);
  try {
    return storedChainName(new State(store));
  } finally {
    store.close();
  }
}

/** Does the work of `verifyStore`. `chainNamed` is asked for the chain whose name the store has. */
export function inspectStore(db: string, chainNamed: (name: string) => ChainDefinition): StoreReport {
  const store = readStore(db);
  const report: StoreReport = { rows: 0, modules: 0, instances: 0, problems: [] };
  try {
    const name = storedChainName(new State(store));
    if (name === undefined) {
      if (!store.rows().next().done) report.problems.push("the store has rows, but does not say of which chain");
      return report;
    }
    const chain = new Chain(chainNamed(name), { adapter: store });
    Object.assign(report, { chain: name, height: chain.block.height });
    attempt(report, () => checkInstances(chain, report));
    attempt(report, () => checkRows(chain, store, report));
    attempt(report, () => {
      const agrees = hashAgreesWith(chain.world.state, store.stateRows());
      if (!agrees) note(report, "the replica's application hash is not that of its rows");
    });
    return report;
  } catch (error) {
    // The rows that say what the chain is are read before any check starts.
    if (!(error instanceof InputError) || error.code !== "store-damaged") throw error;
    note(report, error.message);
    return report;
  } finally {
    store.close();
  }
}

function note({ problems }: StoreReport, problem: string): void {
  if (problems.length < MOST_PROBLEMS && !problems.includes(problem)) problems.push(problem);
}

/** Damage can make a codec or a host throw anything. */
function attempt(report: StoreReport, check: () => void, subject = "a row"): void {
  try {
    check();
  } catch (error) {
    note(
      report,
      error instanceof InputError ? error.message : `${subject} is unreadable: ${printable(messageOf(error))}`,
    );
  }
}

function checkInstances({ world, host }: Chain, report: StoreReport): void {
  for (const [address, { module }] of world.repository.allInstances()) {
    const subject = `instance ${printable(address)}`;
    const check = (): void => {
      if (!world.repository.modules.get(module)) note(report, `${subject} runs a module that is missing`);
      const stored = host.stateHash(address);
      const computed = host.recomputeStateHash?.(address) ?? stored;
      if (computed !== stored) note(report, `the state of ${subject} hashes to ${computed}, not to ${stored}`);
    };
    attempt(report, check, subject);
    report.instances++;
  }
}

/** An index is right if it holds each row of its table, has no more items than that, and its own hashes are right. */
function checkRows({ world, host }: Chain, store: Store, report: StoreReport): void {
  const { state, repository } = world;
  const rowCounts = new Map<string, number>();
  let last = { table: "", isHashed: false };
  for (const { table, key, value } of store.rows()) {
    report.rows++;
    if (table !== last.table) {
      const isHashed = state.definitionOf(table)?.hashed || store.get(INDEX_PREFIX + table, "") !== undefined;
      last = { table, isHashed };
      const indexed = table.startsWith(INDEX_PREFIX) && table.slice(INDEX_PREFIX.length);
      if (indexed && !rowCounts.has(indexed)) rowCounts.set(indexed, 0);
    }
    if (last.isHashed) {
      rowCounts.set(table, (rowCounts.get(table) ?? 0) + 1);
      if (!state.indexOf(table).holds(key, sha256Hex(value))) {
        note(report, `row ${quote(key)} of table ${quote(table)} does not match the table's hash`);
      }
    } else if (table === repository.modules.name) {
      report.modules++;
      const { code } = repository.modules.codec.decode(value);
      const computed = host.moduleHash?.(code) ?? sha256Hex(code);
      if (computed !== key) note(report, `the code of module ${printable(key)} hashes to ${computed}`);
    }
  }
  for (const [table, count] of rowCounts) {
    if (state.indexOf(table).recount() !== count)
      note(report, `the hash of table ${quote(table)} is not that of its rows`);
  }
}
