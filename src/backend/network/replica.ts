import { once } from "node:events";
import http from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { InputError, messageOf } from "../../common/errors.ts";
import { printable } from "../../common/text.ts";
import type { EngineName } from "../../engines/index.ts";
import { listen } from "../node/index.ts";
import { serveAbci } from "./abci.ts";
import { Application, type Running } from "./application.ts";
import { findCometbft, networkHeight, startCometbft, trimWriteAheadLog } from "./cometbft.ts";
import { readGenesis } from "./genesis.ts";
import { addressOf, GENESIS_FILE, LOOPBACK, readSettings, writeConfig, type Settings } from "./home.ts";
import { metricsOf } from "./metrics.ts";
import type { NetworkChain } from "./network-chain.ts";
import { Outbox } from "./outbox.ts";
import { Pulse } from "./pulse.ts";
import { behaviourOf } from "./terms.ts";

export interface ReplicaOptions {
  readonly kind: NetworkChain;
  readonly engine?: EngineName;
  readonly workers?: number;
  /** False if CometBFT is started by someone else. */
  readonly cometbft: boolean;
  /** Called only once there is something to stop, so that until then a signal ends the process at once. */
  whenStopped(): Promise<unknown>;
  /** Called once it serves, and has caught up with the network. */
  onReady(settings: Settings): void;
  warn(message: string): void;
}

type Cleanup = () => unknown;
const RESEND_MILLISECONDS = 1000;
const CATCH_UP_MILLISECONDS = 500;
const IDLE_MILLISECONDS = 30_000;
const EVERY_HOST = ["0.0.0.0", "::"];

/** Runs the replica in `home` until it is stopped. @throws InputError if it cannot go on. */
export async function runReplica(home: string, options: ReplicaOptions): Promise<void> {
  const stored = readSettings(home);
  const { applicationVersion = 0 } = readGenesis(home, GENESIS_FILE).app_state;
  const settings = withDefaults(stored, applicationVersion);
  const { hosts, ports, interval, snapshotInterval, keepBlocks } = settings;
  const binary = options.cometbft ? await findCometbft(options.warn) : undefined;
  const stopped = options.whenStopped();
  const rpcUrl = `http://${addressOf(EVERY_HOST.includes(hosts.rpc) ? LOOPBACK : hosts.rpc, ports.rpc)}`;
  const [outbox, pulse] = [new Outbox(rpcUrl), new Pulse(settings)];
  const application = new Application(home, {
    ...{ ...options, snapshotInterval, keepBlocks, applicationVersion, pulse },
    broadcast: (raw) => outbox.add(raw),
  });
  const cleanups: Cleanup[] = [() => application.close()];
  let fail: (error: unknown) => void = () => {};
  const failed = new Promise<never>((_resolve, reject) => (fail = reject));
  failed.catch(() => {});
  let serving: Promise<void> | undefined;
  const serve = (running: Running): Promise<void> => (serving ??= serveClients(running, settings, cleanups));
  let isEnding = false;
  const becomeReady = (running: Running): void => {
    if (pulse.isCaughtUp || isEnding) return;
    pulse.isCaughtUp = true;
    serve(running)
      .then(() => options.onReady(settings))
      .catch(fail);
  };
  // Blocks that were made before this are being replayed or fetched, and more may follow them.
  const recent = Date.now() - interval;
  application.onCommit = (running) => {
    if (!serving) serve(running).catch(fail);
    if (keepBlocks > 0) trimWriteAheadLog(home);
    if (running.machine.head.time >= recent) becomeReady(running);
  };
  // A network at rest makes no recent block to tell by.
  const askCometbft = async (): Promise<void> => {
    while (!pulse.isCaughtUp && !isEnding) {
      const [height = Infinity, { running }] = [await networkHeight(rpcUrl), application];
      if (running && running.machine.head.height >= Math.max(1, height)) becomeReady(running);
      await sleep(CATCH_UP_MILLISECONDS, undefined, { ref: false });
    }
  };
  try {
    writeConfig(home, settings);
    if (application.running) await serve(application.running);
    cleanups.push(await serveAbci(ports.abci, application.handlers, fail).catch(cannotListen));
    if (binary) cleanups.push(watchedCometbft(binary, home, application, options.warn, fail));
    if (settings.idleInterval > 0) askCometbft().catch(fail);
    await Promise.race([stopped, failed]);
  } finally {
    // A server that started from here on would be closed by nobody.
    isEnding = true;
    application.onCommit = () => {};
    await serving?.catch(() => {});
    for (const cleanup of cleanups.reverse()) await cleanup();
  }
}

function withDefaults(settings: Settings, applicationVersion: number): Required<Settings> {
  const { canRest, keepBlocks } = behaviourOf(applicationVersion);
  return { keepBlocks, ...settings, idleInterval: canRest ? (settings.idleInterval ?? IDLE_MILLISECONDS) : 0 };
}

function watchedCometbft(
  binary: string,
  home: string,
  application: Application,
  warn: (message: string) => void,
  fail: (error: unknown) => void,
): Cleanup {
  const height = (): number => application.running?.machine.head.height ?? 0;
  let doubted: number | undefined;
  const onEnd = (why: string, disagrees: boolean): void => {
    const what = disagrees ? "this replica disagrees with the network" : "CometBFT has stopped";
    fail(new InputError(printable(`${what} at height ${height()}. ${why}`)));
  };
  const onDoubt = (): void => {
    if (doubted === height()) return;
    doubted = height();
    const outlook = "No block can follow unless more than two thirds of the validators agree";
    warn(printable(`the replica in ${home} disagrees with a proposer at height ${doubted}. ${outlook}`));
  };
  return startCometbft(binary, home, onEnd, onDoubt);
}

async function serveClients(running: Running, { hosts, ports }: Settings, cleanups: Cleanup[]): Promise<void> {
  const metrics = metricsOf(running);
  const grpcServer = await listen({ host: hosts.grpc, port: ports.grpc, service: running.service });
  const timer = setInterval(() => running.mempool.resend(), RESEND_MILLISECONDS);
  const server = http.createServer(({ url }, response) => {
    if (url === "/metrics") response.writeHead(200, { "content-type": "text/plain; version=0.0.4" }).end(metrics());
    else response.writeHead(404).end("This port serves /metrics.\n");
  });
  cleanups.push(
    grpcServer.close,
    () => clearInterval(timer),
    () => server.close().closeAllConnections(),
  );
  await once(server.listen(ports.metrics, hosts.metrics), "listening").catch(cannotListen);
}

function cannotListen(error: unknown): never {
  throw new InputError(printable(`${messageOf(error)}. Name another address in the replica's replica.json`));
}
