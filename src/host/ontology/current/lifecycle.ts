import { plain } from "../../../chain/kit/index.ts";
import { fromHex } from "../../../common/bytes.ts";
import { sha256Hex } from "../../../common/hash.ts";
import { trap, type HostFunction } from "../../../machine/index.ts";
import { ADDRESS_BYTES, contractAddress } from "../address.ts";
import { checkModule } from "../check.ts";
import { CURRENT_RULES } from "../rules.ts";
import type { CurrentFrame } from "./frame.ts";

const WASM_VM = 3;
/** A vote changes these for a transaction that deploys, but not for a contract that does. */
const CREATION_GAS = 20_000_000;
const GAS_PER_KIB = 200_000;
/** The texts that describe a contract, each with its greatest length. The chain keeps them, and no contract reads them. */
const TEXTS = [
  ["name", 252],
  ["version", 252],
  ["author", 252],
  ["email", 252],
  ["description", 65_536],
] as const;

/** Takes the code's range, the VM type, the ranges of the texts, and where to put the new address. */
export function creating(purpose: "create" | "migrate"): HostFunction<CurrentFrame> {
  return plain(`${"i32 ".repeat(4 + 2 * TEXTS.length)}-> i32`, ({ memory, context }, start, length, vm, ...rest) => {
    context.charge(0);
    memory.check(start, length);
    context.charge(CREATION_GAS + Math.floor(length / 1024) * GAS_PER_KIB);
    TEXTS.forEach(([text, longest], index) => {
      memory.check(rest[2 * index], rest[2 * index + 1]);
      if (rest[2 * index + 1] > longest) trap(`a contract's ${text} may have no more than ${longest} bytes`);
    });
    if (vm !== WASM_VM) trap(`the VM type of a new contract must be ${WASM_VM}, not ${vm >>> 0}`);
    const address = createContract(context, memory.read(start, length));
    if (purpose === "migrate") retireContract(context, address);
    memory.write(rest[2 * TEXTS.length], fromHex(address));
    return ADDRESS_BYTES;
  });
}

/** Removes the running contract. Its storage goes to the heir, if there is one. */
export function retireContract({ run, address }: CurrentFrame, heir?: string): void {
  run.environment.world.repository.removeInstance(address);
  run.environment.storages.retire(address, heir);
  run.tracer?.add({ kind: "note", text: heir === undefined ? "destroyed itself" : `migrated to ${heir}` });
}

function createContract({ run }: CurrentFrame, code: Uint8Array): string {
  const { world, storages } = run.environment;
  const [problem] = checkModule(run.environment, code, CURRENT_RULES).problems;
  if (problem) trap(`the new contract is refused: ${problem.message}`);
  const address = contractAddress(code);
  if (world.repository.instance(address) || storages.isRetired(address)) trap(`the address ${address} is taken`);
  const module = sha256Hex(code);
  run.keep(code.length);
  if (!world.repository.modules.get(module)) world.repository.modules.set(module, { code });
  world.repository.setInstance(address, { module, owner: run.transaction.sender });
  run.tracer?.add({ kind: "note", text: `created ${address}` });
  return address;
}
