import { wholeNumber, type ChainCatalog, type ChainDefinition, type ChainOptions } from "../../chain/index.ts";
import { InputError } from "../../common/errors.ts";
import type { EngineName } from "../../engines/index.ts";
import { filesBeside, readLocalFile } from "../../files/local/index.ts";
import { openChainWith, readScenario, type Scenario } from "../../scenario/index.ts";
import type { BackendOptions } from "../chain.ts";
import { chainNameIn } from "../maintenance.ts";
import { LIMITS as NODE_LIMITS, type TlsIdentity } from "../node/index.ts";
import type { ControlAccess } from "./control.ts";
import { LocalNode, type LocalNodeOptions } from "./local-node.ts";
import type { NodeChain } from "./node-chain.ts";
import { machineFor, ObservedChain } from "./set-up.ts";

export interface StartOptions extends LocalNodeOptions, Pick<BackendOptions, "db" | "workers"> {
  readonly chain?: string;
  /** 0 picks a free one. Without it, the node has no socket. */
  readonly port?: number;
  /** The default is 127.0.0.1. */
  readonly host?: string;
  /** How many funded accounts to make, named `dev-0` and so on. The default is 10. */
  readonly accounts?: number;
  /** The path of a scenario, which is played before the node serves anyone. */
  readonly scenario?: string;
  /** The paths of files that `tollway import` wrote, which are loaded before the scenario. */
  readonly imports?: readonly string[];
  /** The chain's own scenario fields, such as `protocol`. */
  readonly settings?: Readonly<Record<string, unknown>>;
  readonly engine?: EngineName;
  /** At how many of the last blocks state can be read. With `db`, they outlast a restart. The default is 1,000. */
  readonly history?: number;
  /** The paths of a certificate and of its private key, in PEM. With them, the port takes only TLS. */
  readonly tlsCert?: string;
  readonly tlsKey?: string;
  /** With it, each request to the control routes needs the header `authorization: Bearer <token>`. */
  readonly controlToken?: string;
  /** Whether other hosts may use the control routes. It needs `controlToken`. */
  readonly remoteControl?: boolean;
}

const LIMITS = { accounts: 1000n, port: 65_535n, interval: 2n ** 31n - 1n, history: 1_000_000n };

/** @internal Does the work of `startNode`. The first of `kinds` is the default. */
export async function startLocalNode(
  chains: ChainCatalog,
  kinds: readonly NodeChain[],
  options: StartOptions,
): Promise<LocalNode> {
  const [accounts = 10, port, interval, history = NODE_LIMITS.pastBlocks] = (
    ["accounts", "port", "interval", "history"] as const
  ).map((name) => (options[name] === undefined ? undefined : Number(wholeNumber(options[name], name, LIMITS[name]))));
  if (history === 0) throw new InputError("history must be 1 or more, since it counts the last block");
  const [identity, access] = [identityOf(options), accessOf(options)];
  const file = options.scenario;
  const scenario =
    file === undefined ? undefined : await readScenario(file, readLocalFile(file), filesBeside(file), chains);
  const stored = (): string | undefined => (options.db === undefined ? undefined : chainNameIn(options.db));
  const definition = chains.named(String(options.chain ?? scenario?.definition.name ?? stored() ?? kinds[0].name));
  const kind = kindOf(definition, kinds);
  const chain = open(definition, kind, options, scenario);
  let node: LocalNode | undefined;
  try {
    const machine = machineFor(chain, kind, { accounts, imports: options.imports ?? [], scenario, history });
    node = new LocalNode(chain, kind, machine, { ...options, interval });
    if (port !== undefined) await node.listen({ port, host: options.host, identity }, access);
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
): ObservedChain {
  const make = (own: ChainOptions): ObservedChain =>
    new ObservedChain(definition, { ...own, ...settings, db, workers, engine });
  if (!scenario) return make({});
  if (scenario.definition !== definition) {
    throw new InputError(`the scenario is for ${scenario.definition.name}, and the node for ${definition.name}`);
  }
  const accounts = scenario.accounts.map(([name, given]) => [name, { ...accountOptions(name), ...given }] as const);
  return openChainWith({ ...scenario, accounts }, (_definition, own) => make(own));
}

function identityOf({ tlsCert, tlsKey }: StartOptions): TlsIdentity | undefined {
  if (tlsCert === undefined && tlsKey === undefined) return undefined;
  if (typeof tlsCert !== "string" || typeof tlsKey !== "string") {
    throw new InputError("TLS needs the paths of two files: a certificate (--tls-cert) and its key (--tls-key)");
  }
  return { cert: Buffer.from(readLocalFile(tlsCert)), key: Buffer.from(readLocalFile(tlsKey)) };
}

function accessOf({ remoteControl, controlToken: token }: StartOptions): ControlAccess {
  if (token !== undefined && (typeof token !== "string" || !/^[!-~]+$/.test(token))) {
    throw new InputError("the control token must be ASCII letters, digits and punctuation, with no spaces");
  }
  if (remoteControl && token === undefined) {
    throw new InputError("control from another host needs a token. Give --control-token, or set TOLLWAY_CONTROL_TOKEN");
  }
  return { token, isRemote: remoteControl === true };
}
