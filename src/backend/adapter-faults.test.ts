// Fails each read and each write of a workload in turn, on each chain, and with each kind of adapter.
import { describe, expect, test } from "vitest";
import { createChain, createRuntime, openChain, openRuntime } from "../node.ts";
import { flakyStore, PLAIN, SUBJECTS } from "./testing/faults.ts";
import { fieldsOf } from "./testing/workloads.ts";

const send = (chain, { deploy, init, call, view, entry, ...options }) => {
  if (deploy) return chain.deploy(deploy, options);
  if (init) return chain.init(init, options);
  return call ? chain.call(call, entry, options) : chain.view(view, entry, options);
};

async function collect(stream) {
  const receipts = [];
  for await (const receipt of stream) receipts.push(receipt);
  return receipts;
}

/** Each action is whole or nothing, and gives a list of receipts. */
function actionsOf({ items }, hasIds) {
  const all = items.map((item, index) => (hasIds && !item.view ? { ...item, id: `t${index}` } : item));
  return [
    ...all.slice(0, 6).map((item) => async (chain) => [await send(chain, item)]),
    (chain) => chain.executeBlock(all.slice(6, -1).filter((item) => !item.view)),
    (chain) => collect(chain.executeStream(all.slice(-1))),
    async (chain) => (await chain.getBlock(2)).transactions.map(({ receipt }) => receipt),
  ];
}

/**
 * Runs the actions with fault number 0, then with number 1, and so on until there is none left to meet. An action that
 * throws must have left nothing, unless it says that it does not know, and is then tried again.
 */
async function failEachInTurn(seed, open, actions, faultsOf) {
  const play = async (faults) => {
    const store = flakyStore(seed, faults);
    const retried = async (work) => {
      for (let attempt = 0, isKnown = true; ; attempt++) {
        const before = store.dump();
        try {
          return await work();
        } catch (error) {
          if (attempt > 1 || !error.message.includes("the store failed")) throw error;
          isKnown &&= error.code !== "write-unknown";
          if (isKnown) expect(store.dump()).toBe(before);
        }
      }
    };
    const subject = await retried(() => open(store));
    const results = [];
    for (const action of actions) results.push(await retried(() => action(subject)));
    return { results, rows: store.dump(), operations: store.operations };
  };
  const sound = await play({});
  for (let index = 0; index < sound.operations; index++) {
    for (const faults of faultsOf(index)) {
      const { results, rows } = await play(faults);
      expect(rows === sound.rows, `the rows after ${JSON.stringify(faults)}`).toBe(true);
      expect(results).toEqual(sound.results);
    }
  }
  expect(sound.operations).toBeGreaterThan(actions.length);
  return sound.results;
}

const beforeOnly = (index) => [{ [index]: "before" }];
/** A write may also fail after it is stored, and the read that would tell may fail too. */
const everyWay = (index) =>
  ["before", "after"].flatMap((when) => [{ [index]: when }, { [index]: when, [index + 1]: "before" }]);

describe.each(Object.entries(SUBJECTS))("%s", (_name, subject) => {
  const { options, first } = subject;
  const seed = flakyStore();
  createChain({ ...options, adapter: seed.sync }).executeBlock(first);
  const shown = (hasIds) => actionsOf(subject, hasIds).map((act) => async (chain) => (await act(chain)).map(fieldsOf));

  async function inMemory() {
    const chain = createChain(options);
    chain.executeBlock(first);
    const results = [];
    for (const action of shown(false).slice(0, -1)) results.push(await action(chain));
    return results;
  }

  test("a synchronous adapter that fails leaves nothing", async () => {
    const open = (store) => createChain({ ...options, adapter: store.sync });
    const results = await failEachInTurn(seed, open, shown(false), beforeOnly);
    expect(results.slice(0, -1)).toEqual(await inMemory());
  });

  test("an asynchronous adapter that fails loses and repeats nothing", async () => {
    const open = (store) => openChain({ ...options, adapter: store.async });
    const results = await failEachInTurn(seed, open, shown(true), everyWay);
    expect(results.slice(0, -1)).toEqual(await inMemory());
  });
});

describe("plain modules", () => {
  const { imports, code } = PLAIN;
  const actionsWith = (idOf) => [
    (runtime) => runtime.storage("totals").set("0", Uint8Array.of(10)),
    ...[5, 200, 7, 1, 90, 4].map((amount, at) => (runtime) => runtime.load(code).call("add", [amount], idOf(at))),
    (runtime) => runtime.storage("totals").get("0"),
  ];
  const TOTAL = Uint8Array.of(10 + 90);

  test("a synchronous adapter that fails leaves nothing", async () => {
    const open = (store) => createRuntime({ imports, adapter: store.sync });
    const results = await failEachInTurn(
      undefined,
      open,
      actionsWith(() => ({})),
      beforeOnly,
    );
    expect(results.at(-1)).toEqual(TOTAL);
  });

  test("an asynchronous adapter that fails loses and repeats nothing", async () => {
    const open = (store) => openRuntime({ imports, adapter: store.async });
    const actions = actionsWith((at) => ({ id: `t${at}` })).slice(1);
    const seed = flakyStore();
    createRuntime({ adapter: seed.sync }).storage("totals").set("0", Uint8Array.of(10));
    expect((await failEachInTurn(seed, open, actions, everyWay)).at(-1)).toEqual(TOTAL);
  });
});
