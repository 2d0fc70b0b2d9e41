import { executeItem, type Chain, type Executed, type Item } from "../../chain/index.ts";
import { InputError, within } from "../../common/errors.ts";
import { readLocalFile } from "../../files/local/index.ts";
import { importInstance, play, type Scenario } from "../../scenario/index.ts";
import type { TableDefinition } from "../../state/index.ts";
import { BackendChain } from "../chain.ts";
import { BlockMachine, type Included, type MachineOptions } from "../node/index.ts";
import type { NodeChain } from "./node-chain.ts";

export interface SetUp extends MachineOptions {
  readonly accounts: number;
  readonly imports: readonly string[];
  readonly scenario: Scenario | undefined;
}

/** In the chain's smallest unit. */
const DEVELOPMENT_BALANCE = 10n ** 15n;
/** It has a row while a scenario's blocks are being stored. */
const UNFINISHED: TableDefinition<boolean> = { name: "archive-node-unfinished" };

/** A chain that can tell of each transaction that a scenario runs on it. */
export class ObservedChain extends BackendChain {
  observer: ((executed: Executed) => void) | undefined = undefined;

  override executeEach(items: readonly Item[], more?: number): Generator<Executed, void> {
    return this.observer ? this.observeEach(items) : super.executeEach(items, more);
  }

  /** It uses this thread alone, since a worker reports only a part of each transaction. */
  private *observeEach(items: readonly Item[]): Generator<Executed, void> {
    for (const item of items) {
      const executed = executeItem(this, item);
      this.observer?.(executed);
      yield executed;
    }
  }
}

/** Sets the chain up unless it has been. A set-up that fails is undone, so that the next start does no part of it twice. */
export function machineFor(chain: ObservedChain, kind: NodeChain, setUp: SetUp): BlockMachine {
  const { state } = chain.world;
  if (state.table(UNFINISHED).get("")) {
    throw new InputError(
      "the node was killed while it played its scenario into this store. Start with an empty folder",
    );
  }
  if (BlockMachine.hasBlocks(chain)) return new BlockMachine(chain, kind.rules(chain), setUp);
  const before = state.snapshot();
  try {
    return setUpAfresh(chain, kind, setUp);
  } catch (error) {
    chain.together(() => state.restore(before));
    throw error;
  }
}

function setUpAfresh(chain: ObservedChain, kind: NodeChain, setUp: SetUp): BlockMachine {
  const { scenario } = setUp;
  const rules = kind.rules(chain);
  chain.together(() => {
    addAccounts(chain, { prefix: "dev-", accountOptions: kind.accountOptions }, setUp.accounts);
    if (kind.signers) addAccounts(chain, kind.signers, setUp.accounts);
    for (const file of setUp.imports) {
      const bytes = readLocalFile(file);
      within(file, () => importInstance(chain, bytes));
    }
  });
  if (!rules.unsigned || !scenario?.steps.length) {
    if (scenario) playAsExpected(scenario, chain);
    waitUntilNow(chain);
    return new BlockMachine(chain, rules, setUp);
  }
  const unfinished = chain.world.state.table(UNFINISHED);
  chain.change(() => unfinished.set("", true));
  const machine = new BlockMachine(chain, rules, setUp);
  const last = playIntoBlocks(scenario, chain, machine);
  waitUntilNow(chain);
  chain.hold();
  chain.change(() => unfinished.delete(""));
  machine.adopt(last);
  return machine;
}

/** Ends a block whenever it is full, and gives the transactions of the last one, which is still open. */
function playIntoBlocks(scenario: Scenario, chain: ObservedChain, machine: BlockMachine): Included[] {
  const { rules } = machine;
  let [included, energy, serial]: [Included[], number, number] = [[], 0, 0];
  chain.observer = (executed) => {
    const { result } = executed;
    const signed = rules.unsigned?.(executed, serial++);
    const outcome = signed && rules.outcomeOf(signed, result, included.length);
    if (!outcome) return;
    included.push({ signed, result, outcome });
    if ((energy += result.energy ?? 0) < rules.blockEnergy) return;
    machine.adopt(included);
    [included, energy] = [[], 0];
  };
  try {
    playAsExpected(scenario, chain);
    return included;
  } finally {
    chain.observer = undefined;
  }
}

function addAccounts(chain: Chain, { prefix, accountOptions }: Required<NodeChain>["signers"], count: number): void {
  for (let index = 0; index < count; index++) {
    const name = `${prefix}${index}`;
    if (chain.world.names.find("account", name) !== undefined) continue;
    chain.createAccount(name, { balance: DEVELOPMENT_BALANCE, ...accountOptions(name) });
  }
}

function playAsExpected(scenario: Scenario, chain: Chain): void {
  for (const { step, mismatches } of play(scenario, chain)) {
    const [first] = mismatches;
    if (first) throw scenario.file.error(["steps", step.index, "expect", ...first.path], first.message);
  }
}

function waitUntilNow(chain: Chain): void {
  chain.wait(Math.max(0, Date.now() - chain.block.time));
}
