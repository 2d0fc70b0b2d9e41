import { BackendChain, type BackendOptions } from "../index.ts";
import { BlockMachine, nodeChainNamed } from "./index.ts";
import { LocalNode, type LocalNodeOptions } from "./local-node.ts";
import { storedChainName, wholeNumber, type Chain, type ChainOptions } from "../../chain/index.ts";
import { InputError } from "../../common/errors.ts";
import { chainNamed } from "../../host/index.ts";
import type { EngineName } from "../../engines/index.ts";
import { DiskStore, holdsStore } from "../../state/disk/index.ts";
import { State } from "../../state/index.ts";
import { within } from "../../files/index.ts";
import { filesBeside, readLocalFile } from "../../files/local.ts";
import { importInstance, openChainWith, play, readScenario, type Scenario } from "../../scenario/index.ts";

export interface NodeOptions extends LocalNodeOptions, Pick<BackendOptions, "db" | "workers"> {
  /** The default is that of the scenario, or of the store, or else `concordium`. */
  readonly chain?: "concordium" | "waves";
  /** 0 picks a free one. Without it, the node has no socket. */
  readonly port?: number;
  /** The default is 127.0.0.1. */
  readonly host?: string;
  /** How many funded accounts to make, named `dev-0` and so on. The default is 10. */
  readonly accounts?: number;
  /** The path of a scenario, which is played before the first block. */
  readonly scenario?: string;
  /** The paths of files that `tollway import` wrote, which are loaded before the scenario. */
  readonly imports?: readonly string[];
  /** The chain's own scenario fields, such as `protocol`. */
  readonly settings?: Readonly<Record<string, unknown>>;
  readonly engine?: EngineName;
}

/** In the chain's smallest unit: a billion CCD. */
const DEVELOPMENT_BALANCE = 10n ** 15n;
const LIMITS = { accounts: 1000n, port: 65_535n, interval: 2n ** 31n - 1n };

/**
 * Starts a local node. One that carries on from `db` has been set up already, and leaves out `accounts`, `imports` and
 * the scenario's steps.
 * @example
 * const node = await startNode();
 * const client = new ConcordiumGRPCClient(node.transport);
 */
export async function startNode(options: NodeOptions = {}): Promise<LocalNode> {
  const [accounts, port, interval] = (["accounts", "port", "interval"] as const).map((name) =>
    options[name] === undefined ? undefined : Number(wholeNumber(options[name], name, LIMITS[name])),
  );
  const file = options.scenario;
  const scenario = file === undefined ? undefined : await readScenario(file, readLocalFile(file), filesBeside(file));
  const chain = open(options, scenario);
  let node: LocalNode | undefined;
  try {
    if (!BlockMachine.hasBlocks(chain)) setUp(chain, accounts ?? 10, options.imports ?? [], scenario);
    node = new LocalNode(chain, { ...options, interval });
    if (port !== undefined) await node.listen(port, options.host);
    return node;
  } catch (error) {
    await (node ?? chain).close();
    throw error;
  }
}

function open({ chain, db, workers, engine, settings }: NodeOptions, scenario: Scenario | undefined): BackendChain {
  const definition = chainNamed(chain ?? scenario?.definition.name ?? chainIn(db) ?? "concordium");
  const { accountOptions } = nodeChainNamed(definition.name);
  const make = (own: ChainOptions): BackendChain =>
    new BackendChain(definition, { ...own, ...settings, db, workers, engine });
  if (!scenario) return make({});
  if (scenario.definition !== definition) {
    throw new InputError(`the scenario is for ${scenario.definition.name}, and the node for ${definition.name}`);
  }
  const accounts = scenario.accounts.map(([name, given]) => [name, { ...accountOptions(name), ...given }] as const);
  return openChainWith({ ...scenario, accounts }, (_definition, own) => make(own));
}

function chainIn(db: string | undefined): string | undefined {
  if (db === undefined || !holdsStore(db)) return undefined;
  const store = DiskStore.read(db);
  try {
    return storedChainName(new State(store));
  } finally {
    store.close();
  }
}

/** If it fails, it is undone, so that the next start on the same store does not do a part of it twice. */
function setUp(chain: Chain, accounts: number, imports: readonly string[], scenario: Scenario | undefined): void {
  const { state } = chain.world;
  const before = state.snapshot();
  try {
    chain.together(() => {
      addAccounts(chain, accounts);
      for (const file of imports) {
        const bytes = readLocalFile(file);
        within(file, () => importInstance(chain, bytes));
      }
    });
    if (scenario) playAsExpected(scenario, chain);
    chain.wait(Math.max(0, Date.now() - chain.block.time));
  } catch (error) {
    chain.together(() => state.restore(before));
    throw error;
  }
}

function addAccounts(chain: Chain, count: number): void {
  const { accountOptions } = nodeChainNamed(chain.definition.name);
  for (let index = 0; index < count; index++) {
    const name = `dev-${index}`;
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
