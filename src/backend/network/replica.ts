import { once } from "node:events";
import http from "node:http";
import { InputError, messageOf } from "../../common/errors.ts";
import { printable } from "../../common/text.ts";
import type { EngineName } from "../../engines/index.ts";
import { listen } from "../node/index.ts";
import { serveAbci } from "./abci.ts";
import { Application, type Running } from "./application.ts";
import { findCometbft, startCometbft } from "./cometbft.ts";
import { readGenesis } from "./genesis.ts";
import { addressOf, GENESIS_FILE, LOOPBACK, readSettings, writeConfig, type Settings } from "./home.ts";
import { metricsOf } from "./metrics.ts";
import type { NetworkChain } from "./network-chain.ts";
import { Outbox } from "./outbox.ts";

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
const EVERY_HOST = ["0.0.0.0", "::"];

/** Runs the replica in `home` until it is stopped. @throws InputError if it cannot go on. */
export async function runReplica(home: string, options: ReplicaOptions): Promise<void> {
  const settings = readSettings(home);
  const { hosts, ports, interval, snapshotInterval } = settings;
  readGenesis(home, GENESIS_FILE);
  const binary = options.cometbft ? await findCometbft(options.warn) : undefined;
  const stopped = options.whenStopped();
  const outbox = new Outbox(`http://${addressOf(EVERY_HOST.includes(hosts.rpc) ? LOOPBACK : hosts.rpc, ports.rpc)}`);
  const application = new Application(home, { ...options, snapshotInterval, broadcast: (raw) => outbox.add(raw) });
  const cleanups: Cleanup[] = [() => application.running?.chain.close()];
  let fail: (error: unknown) => void = () => {};
  const failed = new Promise<never>((_resolve, reject) => (fail = reject));
  failed.catch(() => {});
  let serving: Promise<void> | undefined;
  const serve = (running: Running): Promise<void> => (serving ??= serveClients(running, settings, cleanups));
  // Blocks that were made before this are being replayed or fetched, and more may follow them.
  const recent = Date.now() - interval;
  application.onCommit = (running) => {
    const served = serve(running);
    served.catch(fail);
    if (running.machine.head.time < recent) return;
    application.onCommit = () => {};
    served.then(() => options.onReady(settings)).catch(fail);
  };
  try {
    writeConfig(home, settings);
    if (application.running) await serve(application.running);
    cleanups.push(await serveAbci(ports.abci, application.handlers, fail).catch(cannotListen));
    if (binary) cleanups.push(watchedCometbft(binary, home, application, options.warn, fail));
    await Promise.race([stopped, failed]);
  } finally {
    // A server that started from here on would be closed by nobody.
    application.onCommit = () => {};
    await serving?.catch(() => {});
    for (const cleanup of cleanups.reverse()) await cleanup();
  }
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
