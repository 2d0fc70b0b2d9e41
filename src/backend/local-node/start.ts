import {
  wholeNumber,
  type Chain,
  type ChainCatalog,
  type ChainDefinition,
  type ChainOptions,
} from "../../chain/index.ts";
import { InputError, within } from "../../common/errors.ts";
import type { EngineName } from "../../engines/index.ts";
import { filesBeside, readLocalFile } from "../../files/local/index.ts";
import { importInstance, openChainWith, play, readScenario, type Scenario } from "../../scenario/index.ts";
import { BackendChain, type BackendOptions } from "../chain.ts";
import { chainNameIn } from "../maintenance.ts";
import { BlockMachine } from "../node/index.ts";
import { LocalNode, type LocalNodeOptions } from "./local-node.ts";
import type { NodeChain } from "./node-chain.ts";

export interface StartOptions extends LocalNodeOptions, Pick<BackendOptions, "db" | "workers"> {
  readonly chain?: string;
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

/** In the chain's smallest unit. */
const DEVELOPMENT_BALANCE = 10n ** 15n;
const LIMITS = { accounts: 1000n, port: 65_535n, interval: 2n ** 31n - 1n };

/** @internal Does the work of `startNode`. The first of `kinds` is the default. */
export async function startLocalNode(
  chains: ChainCatalog,
  kinds: readonly NodeChain[],
  options: StartOptions,
): Promise<LocalNode> {
  const [accounts, port, interval] = (["accounts", "port", "interval"] as const).map((name) =>
    options[name] === undefined ? undefined : Number(wholeNumber(options[name], name, LIMITS[name])),
  );
  const file = options.scenario;
  const scenario =
    file === undefined ? undefined : await readScenario(file, readLocalFile(file), filesBeside(file), chains);
  const stored = (): string | undefined => (options.db === undefined ? undefined : chainNameIn(options.db));
  const definition = chains.named(String(options.chain ?? scenario?.definition.name ?? stored() ?? kinds[0].name));
  const kind = kindOf(definition, kinds);
  const chain = open(definition, kind, options, scenario);
  let node: LocalNode | undefined;
  try {
    if (!BlockMachine.hasBlocks(chain)) setUp(chain, kind, accounts ?? 10, options.imports ?? [], scenario);
    node = new LocalNode(chain, kind, { ...options, interval });
    if (port !== undefined) await node.listen(port, options.host);
    return node;
  } catch (error) {
    await (node ?? chain).close();
    throw error;
  }
}

function kindOf({ name }: ChainDefinition, kinds: readonly NodeChain[]): NodeChain {
  const found = kinds.find((kind) => kind.name === name);
  if (found) return found;
  throw new InputError(`there is a node for ${kinds.map((kind) => kind.name).join(" and ")}, and none for ${name}`);
}

function open(
  definition: ChainDefinition,
  { accountOptions }: NodeChain,
  { db, workers, engine, settings }: StartOptions,
  scenario: Scenario | undefined,
): BackendChain {
  const make = (own: ChainOptions): BackendChain =>
    new BackendChain(definition, { ...own, ...settings, db, workers, engine });
  if (!scenario) return make({});
  if (scenario.definition !== definition) {
    throw new InputError(`the scenario is for ${scenario.definition.name}, and the node for ${definition.name}`);
  }
  const accounts = scenario.accounts.map(([name, given]) => [name, { ...accountOptions(name), ...given }] as const);
  return openChainWith({ ...scenario, accounts }, (_definition, own) => make(own));
}

/** If it fails, it is undone, so that the next start on the same store does not do a part of it twice. */
function setUp(
  chain: Chain,
  kind: NodeChain,
  accounts: number,
  imports: readonly string[],
  scenario: Scenario | undefined,
): void {
  const { state } = chain.world;
  const before = state.snapshot();
  try {
    chain.together(() => {
      addAccounts(chain, kind, accounts);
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

function addAccounts(chain: Chain, { accountOptions }: NodeChain, count: number): void {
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
