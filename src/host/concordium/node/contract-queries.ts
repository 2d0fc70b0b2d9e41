import { invalid } from "../../../backend/node/index.ts";
import type { Chain, Result } from "../../../chain/index.ts";
import { NO_BYTES } from "../../../common/bytes.ts";
import { quote } from "../../../common/text.ts";
import { parseContractAddress } from "../address.ts";
import { versionOf, wasmOf } from "../envelope.ts";
import { NO_SENDER, type Details, type UpdateTransaction } from "../index.ts";
import type { Contract } from "../modules.ts";
import { INIT_PREFIX, isName, splitReceiveName } from "../names.ts";
import { account, accountOf, bytesOf, contract, contractOf, hash, hashOf, required } from "./messages.ts";
import { whole, wholeOf, type Message } from "./messages.ts";
import { absent, type Method } from "./method.ts";
import { environmentOf } from "./rules.ts";
import { elementOf, reasonOf } from "./summaries.ts";

/** The default of Concordium's node. */
export const QUERY_ENERGY = 1_000_000;
/** A query is tried with this much first, and only one that needs more goes to another thread. */
export const QUICK_ENERGY = 3000;

export const CONTRACT_QUERIES: Record<string, Method> = {
  GetModuleList: {
    takes: "BlockChoice",
    gives: "Bytes",
    atBlock: (_request, chain) => chain.world.repository.modules.entries().map(([each]) => hash(each)),
  },
  GetModuleSource: {
    takes: "ModuleRequest",
    gives: "ModuleSource",
    atBlock(request, chain) {
      const reference = hashOf(request.module, "module reference");
      const module = chain.world.repository.modules.get(reference);
      if (!module) throw absent("module or block", `There is no module ${reference}`);
      return { [`v${versionOf(module.code)}`]: { value: wasmOf(module.code) } };
    },
  },
  GetInstanceList: {
    takes: "BlockChoice",
    gives: "Contract",
    atBlock(_request, chain) {
      const addresses = chain.world.repository.allInstances().map(([address]) => address);
      const indexOf = (address: string): bigint => parseContractAddress(address).index;
      return addresses.sort((left, right) => Number(indexOf(left) - indexOf(right))).map(contract);
    },
  },
  GetInstanceInfo: {
    takes: "InstanceRequest",
    gives: "InstanceInfo",
    atBlock: (request, chain) => instanceInfo(chain, instanceOf(request, chain)[0]) as Message,
  },
  GetInstanceState: {
    takes: "InstanceRequest",
    gives: "StateEntry",
    atBlock(request, chain) {
      const [address] = instanceOf(request, chain);
      return Array.from(chain.host.stateEntries(address, NO_BYTES), ([key, value]) => ({ key, value }));
    },
  },
  InstanceStateLookup: {
    takes: "InstanceRequest",
    gives: "Bytes",
    atBlock(request, chain) {
      const [address, { module }] = instanceOf(request, chain);
      // A V0 state is one value, whatever the key.
      const value = chain.host.stateValue(address, module.version === 0 ? NO_BYTES : new Uint8Array(request.key));
      if (!value) throw absent("Key", `${address} has no value at that key`);
      return { value };
    },
  },
  InvokeInstance: {
    takes: "InvokeRequest",
    gives: "InvokeReply",
    aboutBlock({ height }, { machine }, request, caller) {
      const given = viewOf(request);
      const view = { ...given, energyLimit: Math.min(given.energyLimit as number, QUERY_ENERGY) };
      const trial: UpdateTransaction = { ...view, quota: QUICK_ENERGY };
      const result = machine.at(height, (chain) => chain.executor.execute(trial));
      if ((result.energy ?? 0) < QUICK_ENERGY) return invocationOf(result);
      return machine.queries.execute(machine.fork(height), view, caller).then(invocationOf);
    },
  },
};

export function instanceInfo(chain: Chain, address: string): Message | undefined {
  const found = environmentOf(chain).modules.contractAt(address);
  if (!found) return undefined;
  const { name, module, entrypoints } = found;
  const instance = {
    state: module.version === 0 ? { value: chain.host.stateValue(address, NO_BYTES) } : undefined,
    owner: account(chain.world.repository.instance(address)?.owner as string),
    amount: whole(chain.world.ledger.balance(address)),
    methods: [...entrypoints.keys()].sort().map((entry) => ({ value: `${name}.${entry}` })),
    name: { value: INIT_PREFIX + name },
    module: hash(module.hash),
  };
  return { [`v${module.version}`]: instance };
}

export function invocationOf(result: Result): Message {
  const { rejectReason, trace } = result.details as Details;
  const common = { returned: result.returnBytes, energy: whole(result.energy ?? 0) };
  if (rejectReason) return { failure: { ...common, reason: reasonOf(rejectReason) } };
  return { success: { ...common, elements: trace.map(elementOf) } };
}

function instanceOf(request: Message, chain: Chain): [address: string, Contract] {
  const address = contractOf(request.address, "contract address");
  const found = environmentOf(chain).modules.contractAt(address);
  if (!found) throw absent("block or instance", `There is no instance ${address}`);
  return [address, found];
}

export function viewOf({ invoker, address, amount, name, parameter, energy }: Message): UpdateTransaction {
  const written: string = required(name, "entrypoint").value;
  const parts = isName(written) ? splitReceiveName(written) : undefined;
  if (!parts) throw invalid(`${quote(written)} is no receive name. Write it as contract.entrypoint`);
  return {
    kind: "view",
    sender: invoker ? invokerOf(invoker) : NO_SENDER,
    address: contractOf(address, "contract address"),
    contract: parts[0],
    entry: parts[1],
    amount: wholeOf(amount, "amount"),
    parameter: bytesOf(parameter, "parameter"),
    energyLimit: energy ? Number(wholeOf(energy, "energy")) : Number.MAX_SAFE_INTEGER,
  };
}

function invokerOf(invoker: Message): string {
  return invoker.contract ? contractOf(invoker.contract, "invoker") : accountOf(invoker.account, "invoker");
}
