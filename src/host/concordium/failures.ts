import type { Origin, Outcome } from "../../chain/index.ts";
import { quote, suggest } from "../../common/text.ts";
import { Exit } from "../../machine/index.ts";
import type { RejectReason } from "./details.ts";
import type { Contract, ContractModule } from "./modules.ts";
import { INIT_PREFIX } from "./names.ts";

/** Why a call or a transaction failed. Most failures of nested calls are never read, so the words are made on demand. */
export class Failure {
  /** These are of a contract's rejection. */
  code: number | undefined = undefined;
  returnBytes: Uint8Array | undefined = undefined;
  origin: Origin | undefined = undefined;
  /** Of a trap. */
  stack: readonly number[] | undefined = undefined;

  constructor(
    readonly outcome: Exclude<Outcome, "success">,
    readonly reason: RejectReason,
    readonly explain: () => string,
  ) {}
}

/** Fails past any V1 callers, which get no failure code. */
export function abort(failure: Failure): never {
  throw new Exit(failure);
}

/** The failure that `abort` threw. Anything else is thrown on. */
export function abortedBy(thrown: unknown): Failure {
  if (thrown instanceof Exit && thrown.value instanceof Failure) return thrown.value;
  throw thrown;
}

export const RUNTIME_FAILURE: RejectReason = { tag: 7, kind: "RuntimeFailure" };

export function runtimeFailure(explain: () => string): Failure {
  return new Failure("trapped", RUNTIME_FAILURE, explain);
}

export function unreadable(problem: string): Failure {
  return new Failure("refused", { tag: 9, kind: "SerializationFailure" }, () => problem);
}

export function missingAccount(address: string): Failure {
  const reason = { tag: 2, kind: "InvalidAccountReference", address } as const;
  return new Failure("refused", reason, () => `there is no account ${address}`);
}

export function missingInstance(address: string): Failure {
  const reason = { tag: 6, kind: "InvalidContractAddress", address } as const;
  return new Failure("refused", reason, () => `there is no instance ${address}`);
}

export function missingModule(module: string): Failure {
  const reason = { tag: 5, kind: "InvalidModuleReference", module } as const;
  return new Failure("refused", reason, () => `there is no module ${module}`);
}

export function missingContract({ hash, contracts }: ContractModule, name: string): Failure {
  const reason = { tag: 3, kind: "InvalidInitMethod", module: hash, initName: INIT_PREFIX + name } as const;
  return new Failure("refused", reason, () =>
    contracts.size === 0
      ? `the module has no contracts: it exports no function ${INIT_PREFIX}<contract>`
      : `the module has no contract ${quote(name)}.${suggest(name, contracts.keys())}`,
  );
}

export function missingEntrypoint({ module, name, entrypoints }: Contract, contract: string, entry: string): Failure {
  const receiveName = `${contract}.${entry}`;
  return new Failure("refused", { tag: 4, kind: "InvalidReceiveMethod", module: module.hash, receiveName }, () =>
    contract === name
      ? `contract ${quote(name)} has no entrypoint ${quote(entry)}.${suggest(entry, entrypoints.keys())}`
      : `${quote(receiveName)} was sent to an instance of ${quote(name)}`,
  );
}

/** `deposit` is what the holder has set aside for the energy limit, and `reserved` what it has staked or locked. */
export function amountTooLarge(address: string, amount: bigint, deposit = 0n, reserved = 0n): Failure {
  return new Failure("refused", { tag: 8, kind: "AmountTooLarge", address, amount }, () => {
    const beside = deposit > 0n ? ` beside the deposit of ${deposit} for its energy limit` : "";
    return `${address} does not have the ${amount} microCCD to send${beside}${mentionReserved(reserved)}`;
  });
}

export function mentionReserved(reserved: bigint): string {
  return reserved > 0n ? `. It cannot spend the ${reserved} that are staked or locked` : "";
}
