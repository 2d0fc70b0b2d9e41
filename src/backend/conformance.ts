// The checks that an adapter's author can run. They need no test framework.
import { equalBytes } from "../common/bytes.ts";
import { InputError, messageOf } from "../common/errors.ts";
import { quote } from "../common/text.ts";
import { CheckedAdapter, isArchive, ownBytes } from "../state/index.ts";
import type { AsyncStateAdapter, StateAdapter, StateChange } from "../state/index.ts";
import { readRows } from "./awaited/index.ts";

/** How the checks get at an adapter. Each adapter is closed, if it has `close`, before the next is opened. */
export interface AdapterUnderTest<Adapter> {
  /** Returns an adapter on the same store each time. The store must be empty at first, and is left empty. */
  open(): Adapter | Promise<Adapter>;
  /**
   * Makes the store refuse, from now on, any write that holds a row with this key, as a constraint or a trigger does.
   * With it, the checks see whether such a write leaves its other rows behind.
   */
  refuseKey?(key: string): void | Promise<void>;
}

/** Both kinds of adapter, as the checks use them. */
interface Probe {
  read(table: string, keys: readonly string[]): Promise<readonly (Uint8Array | undefined)[]>;
  keys(table: string): Promise<string[]>;
  write(changes: readonly StateChange[]): Promise<void>;
  close(): Promise<void>;
}

const TABLE = "check/";
const REFUSED_KEY = "refused";
/** Of a larger table, only so many rows are read back. All of its keys are still listed. */
const MOST_READ = 300;
const LONG = "k".repeat(10_000);
const TEXTS = ["", " ", "a", "A", "a ", "a\0", "a\0b", "\0", "/", "a/b", "%", "_", "'; --", "\\", "1", "01", "1.0"]
  .concat("__proto__", "constructor", "\u00e9", "e\u0301", "\u0080", "\u00fe", "\u00ff", "\u{1f600}")
  .concat("\ud800", "\ud801", "\ufffd", `${LONG}1`, `${LONG}2`);

const row = (key: string, value: Uint8Array | undefined, table = TABLE): StateChange => ({ table, key, value });
const bytesOf = (number: number): Uint8Array => Uint8Array.of(number, number >> 8, 0, 0xff);
const pattern = (length: number): Uint8Array => Uint8Array.from({ length }, (_, index) => index * 7 + (index >> 8));
const many = (count: number): StateChange[] => Array.from({ length: count }, (_, at) => row(`${at}`, bytesOf(at)));

/** Each case is a list of writes. After each write, the store must hold what a map would. */
const CASES: Record<string, () => StateChange[][]> = {
  "a row is stored, replaced and removed": () => [
    [row("a", bytesOf(1))],
    [row("a", bytesOf(2))],
    [row("a", undefined)],
  ],
  "removing a missing row does nothing": () => [[row("a", undefined), row("b", bytesOf(1))]],
  "an empty value is not a missing row": () => [[row("a", new Uint8Array(0))]],
  "a value holds any bytes": () => [[row("a", pattern(256)), row("b", pattern(3_000_000))]],
  "a value may be a view of a larger buffer": () => [[row("a", pattern(64).subarray(8, 24))]],
  "a key holds any text": () => [TEXTS.map((key, index) => row(key, bytesOf(index)))],
  "a table's name holds any text": () => [TEXTS.map((name, index) => row("a", bytesOf(index), TABLE + name))],
  "a name and a key are not run together": () => [
    ["", "/", "\0", ":", " "].flatMap((mark, index) => [
      row(`b${mark}c`, bytesOf(index), `${TABLE}a`),
      row("c", bytesOf(10 + index), `${TABLE}a${mark}b`),
    ]),
  ],
  "rows of an archive can be read": () => [[row("a", bytesOf(1), "archive-check/")]],
  "a write may be large": () => [many(25_000)],
};

/**
 * Tests a synchronous adapter, and returns what is wrong with it. The list is empty for one that passes.
 * @example
 * assert.deepEqual(await checkAdapter({ open: () => myAdapter("scratch.db") }), []);
 */
export function checkAdapter(subject: AdapterUnderTest<StateAdapter & { close?(): unknown }>): Promise<string[]> {
  return runChecks(subject, (adapter) => {
    const checked = new CheckedAdapter(adapter);
    return {
      read: async (table, keys) => keys.map((key) => checked.get(table, key)),
      keys: async (table) => checked.keys(table),
      write: async (changes) => checked.write(changes),
      close: async () => void (await adapter.close?.()),
    };
  });
}

/**
 * Tests an asynchronous adapter, and returns what is wrong with it. The list is empty for one that passes.
 * @example
 * assert.deepEqual(await checkAsyncAdapter({ open: () => myAdapter(scratchUrl) }), []);
 */
export function checkAsyncAdapter(subject: AdapterUnderTest<AsyncStateAdapter>): Promise<string[]> {
  return runChecks(subject, (adapter) => ({
    read: (table, keys) => readRows(adapter, table, keys),
    async keys(wanted) {
      const listed: StateChange[] = [];
      for await (const { table, key, value } of adapter.rows()) {
        if (table === wanted) listed.push(row(key, ownBytes(value, table, key)));
      }
      const keys = listed.map(({ key }) => key);
      const values = await readRows(adapter, wanted, keys);
      const odd = listed.find(({ value }, index) => !isSame(value, values[index]));
      if (odd) throw new InputError(`rows and read disagree on ${quote(odd.key)}`);
      return keys;
    },
    write: (changes) => adapter.write(changes),
    close: async () => void (await adapter.close?.()),
  }));
}

async function runChecks<Adapter>(subject: AdapterUnderTest<Adapter>, probeOf: (adapter: Adapter) => Probe) {
  const problems: string[] = [];
  const session = async (name: string, work: (probe: Probe) => Promise<void>): Promise<void> => {
    let probe: Probe | undefined;
    try {
      await work((probe = probeOf(await subject.open())));
    } catch (error) {
      problems.push(`${name}: ${messageOf(error)}`);
    } finally {
      await probe?.close();
    }
  };
  const check = async (name: string, work: (probe: Probe, model: Model) => Promise<void>): Promise<void> => {
    const model = new Model();
    await session(name, (probe) => work(probe, model));
    await session(`${name}, after reopening`, async (probe) => {
      await model.compare(probe).finally(() => model.write(probe, model.removals()));
    });
  };
  for (const [name, writes] of Object.entries(CASES)) {
    await check(name, async (probe, model) => {
      for (const changes of writes()) await model.write(probe, changes).then(() => model.compare(probe));
    });
  }
  if (subject.refuseKey) {
    await check("a write that fails stores nothing", async (probe, model) => {
      await model.write(probe, [row("kept", bytesOf(1)), row("0", undefined), row("1999", undefined)]);
      await subject.refuseKey?.(REFUSED_KEY);
      const changes = [row("kept", undefined), ...many(2000)].toSpliced(1500, 0, row(REFUSED_KEY, bytesOf(1)));
      const [{ status }] = await Promise.allSettled([probe.write(changes)]);
      if (status === "fulfilled") throw new InputError("the write did not throw");
      await model.compare(probe);
    });
  }
  return problems;
}

/** What the store should hold. A removed row stays here as undefined, so that it is still asked for. */
class Model {
  private readonly tables = new Map<string, Map<string, Uint8Array | undefined>>();

  write(probe: Probe, changes: readonly StateChange[]): Promise<void> {
    for (const { table, key, value } of changes) {
      this.tables.set(table, (this.tables.get(table) ?? new Map()).set(key, value?.slice()));
    }
    return probe.write(changes);
  }

  removals(): StateChange[] {
    return [...this.tables].flatMap(([table, rows]) => Array.from(rows.keys(), (key) => row(key, undefined, table)));
  }

  async compare(probe: Probe): Promise<void> {
    for (const [table, rows] of this.tables) {
      const keys = ["missing", ...rows.keys()].reverse();
      const sample = keys.filter((_, index) => index % Math.ceil(keys.length / MOST_READ) === 0);
      const values = await probe.read(table, sample);
      const wrong = sample.find((key, index) => !isSame(values[index], rows.get(key)));
      if (wrong !== undefined) throw new InputError(`row ${quote(wrong)} of table ${quote(table)} is not as written`);
      if (isArchive(table)) continue;
      const present = keys.filter((key) => rows.get(key) !== undefined).sort();
      const listed = (await probe.keys(table)).sort();
      if (listed.length !== present.length || listed.some((key, index) => key !== present[index])) {
        throw new InputError(`the keys that are listed for table ${quote(table)} are not those that were written`);
      }
    }
  }
}

function isSame(one: Uint8Array | undefined, other: Uint8Array | undefined): boolean {
  return one && other ? equalBytes(one, other) : one === other;
}
