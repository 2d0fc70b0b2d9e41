import { once } from "node:events";
import http from "node:http";
import { InputError, messageOf } from "../../common/errors.ts";
import { printable } from "../../common/text.ts";
import type { EngineName } from "../../runtime/index.ts";
import { listen } from "../node/index.ts";
import { serveAbci } from "./abci.ts";
import { Application, type Running } from "./application.ts";
import { findCometbft, startCometbft } from "./cometbft.ts";
import { GENESIS_FILE, LOOPBACK, readJson, readSettings, writeConfig, type Settings } from "./home.ts";
import { metricsOf } from "./metrics.ts";
import { Outbox } from "./outbox.ts";

export interface ReplicaOptions {
  readonly engine?: EngineName;
  readonly workers?: number;
  /** False if CometBFT is started by someone else. */
  readonly cometbft: boolean;
  readonly stopped: Promise<unknown>;
  /** Called once it serves, and has committed a block. */
  onReady(settings: Settings): void;
  warn(message: string): void;
}

type Cleanup = () => unknown;
const RESEND_MILLISECONDS = 1000;

/** Runs the replica in `home` until it is stopped. @throws InputError if it cannot go on. */
export async function runReplica(home: string, options: ReplicaOptions): Promise<void> {
  const settings = readSettings(home);
  const { hosts, ports, snapshotInterval } = settings;
  readJson(home, GENESIS_FILE);
  const outbox = new Outbox(`http://${hosts.rpc === "0.0.0.0" ? LOOPBACK : hosts.rpc}:${ports.rpc}`);
  const application = new Application(home, { ...options, snapshotInterval, broadcast: (raw) => outbox.add(raw) });
  const cleanups: Cleanup[] = [() => application.running?.chain.close()];
  let fail: (error: unknown) => void = () => {};
  const failed = new Promise<never>((_resolve, reject) => (fail = reject));
  failed.catch(() => {});
  let serving: Promise<void> | undefined;
  const serve = (running: Running): Promise<void> => (serving ??= serveClients(running, settings, cleanups));
  application.onCommit = (running) => {
    application.onCommit = () => {};
    serve(running).then(() => options.onReady(settings), fail);
  };
  try {
    writeConfig(home, settings);
    if (application.running) await serve(application.running);
    cleanups.push(await serveAbci(ports.abci, application.handlers, fail).catch(cannotListen));
    if (options.cometbft) {
      const onEnd = (why: string, disagrees: boolean): void => {
        const height = application.running?.machine.head.height ?? 0;
        const what = disagrees ? "this replica disagrees with the network" : "CometBFT has stopped";
        fail(new InputError(printable(`${what} at height ${height}. ${why}`)));
      };
      cleanups.push(startCometbft(await findCometbft(options.warn), home, onEnd));
    }
    await Promise.race([options.stopped, failed]);
  } finally {
    for (const cleanup of cleanups.reverse()) await cleanup();
  }
}

async function serveClients(running: Running, { hosts, ports }: Settings, cleanups: Cleanup[]): Promise<void> {
  const metrics = metricsOf(running);
  const face = await listen({ host: hosts.grpc, port: ports.grpc, service: running.service });
  const timer = setInterval(() => running.mempool.resend(), RESEND_MILLISECONDS);
  const server = http.createServer(({ url }, response) => {
    if (url === "/metrics") response.writeHead(200, { "content-type": "text/plain; version=0.0.4" }).end(metrics());
    else response.writeHead(404).end("This port serves /metrics.\n");
  });
  cleanups.push(
    face.close,
    () => clearInterval(timer),
    () => server.close().closeAllConnections(),
  );
  await once(server.listen(ports.metrics, hosts.metrics), "listening").catch(cannotListen);
}

function cannotListen(error: unknown): never {
  throw new InputError(printable(`${messageOf(error)}. Name another address in the replica's replica.json`));
}
