import { describe, expect, test, vi } from "vitest";
import { randomBlock, WORKLOADS } from "../backend/testing/workloads.ts";
import { isJsonObject, stringifyJson } from "../common/json.ts";
import { BUILT_IN_CHAINS } from "../host/index.ts";
import { openChain, play, readScenario } from "./index.ts";

const OF_HOLDERS = ["balances", "assets", "ont"];
const OF_INSTANCE = ["storage", "objects"];

/** Writes a workload as a scenario, with its modules and ABIs as files. */
async function scenarioOf(chain, expectations = []) {
  const { accounts, first } = WORKLOADS[chain];
  const files = [];
  const fileOf = (contents) => contents && String(files.push(Buffer.from(contents)) - 1);
  const steps = [...first, ...randomBlock(chain, 3, 80, 30)].map((item, index) => {
    return { ...item, deploy: fileOf(item.deploy), abi: fileOf(item.abi), expect: expectations[index] };
  });
  const text = Buffer.from(stringifyJson({ chain, accounts, steps }));
  return readScenario("s.json", text, (name) => new Uint8Array(files[name]), BUILT_IN_CHAINS);
}

const played = (scenario, detail, chain = openChain(scenario)) => [...play(scenario, chain, undefined, detail)];

function patched(earlier, changes) {
  if (!isJsonObject(changes)) return changes;
  const members = Object.entries(changes).map(([key, value]) => [key, patched(earlier?.[key], value)]);
  return Object.fromEntries(
    Object.entries({ ...earlier, ...Object.fromEntries(members) }).filter(([, v]) => v !== null),
  );
}

describe.each(Object.keys(WORKLOADS))("%s", (name) => {
  test("the changes add up to the whole receipts, and hold no balance that stayed", async () => {
    const scenario = await scenarioOf(name);
    const [whole, chain] = [played(scenario, "all"), openChain(scenario)];
    const accounts = scenario.accounts.map(([account]) => account);
    const known = {
      balances: Object.fromEntries(accounts.map((account) => [account, `${chain.balanceOf(account)}`])),
      assets: Object.fromEntries(accounts.map((account) => [account, {}])),
    };
    for (const { step, json, receipt, gains } of play(scenario, chain, undefined, "changes")) {
      const before = known.balances;
      expect(
        Object.keys(json.balances).filter((each) => each !== step.options.as && before[each] === json.balances[each]),
      ).toEqual([]);
      const instance = receipt.address ?? (["call", "view"].includes(step.kind) && chain.addressOf(step.subject));
      const sum = { ...json };
      for (const field of [...OF_HOLDERS, ...OF_INSTANCE].filter((each) => each in json)) {
        const place = OF_HOLDERS.includes(field) ? field : instance;
        sum[field] = known[place] = patched(known[place], json[field]);
      }
      expect(sum).toEqual(whole[step.index].json);
      const differences = Object.entries(sum.balances).map(([each, now]) => [
        each,
        BigInt(now) - BigInt(before[each] ?? 0),
      ]);
      expect(new Map(gains)).toEqual(new Map(differences.filter(([, amount]) => amount !== 0n)));
    }
  });

  test("expectations are judged alike whatever is printed, and those that hold list no table", async () => {
    const truths = played(await scenarioOf(name), "all").map(({ json }) => json);
    const scenario = await scenarioOf(name, truths);
    const chain = openChain(scenario);
    const listings = vi.spyOn(chain.world.state, "keysOf");
    expect(played(scenario, "none", chain).flatMap(({ mismatches }) => mismatches)).toEqual([]);
    expect(listings.mock.calls.filter(([table]) => table.definition.name !== "waves-holdings")).toEqual([]);

    const denials = truths.map((json, index) => {
      const field = (index % 2 && OF_INSTANCE.find((each) => each in json)) || "balances";
      return { [field]: index % 3 ? { [Object.keys(json[field]).at(-1)]: null } : null };
    });
    const denying = await scenarioOf(name, denials);
    const [all, none] = ["all", "none"].map((detail) => played(denying, detail).map(({ mismatches }) => mismatches));
    expect([none, all.flat().length > denials.length / 2]).toEqual([all, true]);
  });
});
