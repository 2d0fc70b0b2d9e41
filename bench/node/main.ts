// npm run bench:node -- [--seconds 20] [--depth 4] [--db FOLDER]. It measures the package in dist/, or in TOLLWAY_DIST.
import { execFileSync } from "node:child_process";
import { createPublicKey, randomBytes, sign, verify, type KeyObject } from "node:crypto";
import path from "node:path";
import { createHistogram } from "node:perf_hooks";
import { parseArgs } from "node:util";
import { countExecuted, runClient, Sender, setUpToken } from "./load.ts";
import { spawnNode, type NodeProcess } from "./process.ts";

const CLIENTS = 16;
const TARGET_RATIO = 0.25;
const READINGS = 10;
/** Enough is signed for this share of the verifying rate. A node that is faster ends the run early. */
const SIGNED_SHARE = 0.5;

const { values } = parseArgs({
  options: {
    seconds: { type: "string", default: "20" },
    depth: { type: "string", default: "4" },
    db: { type: "string" },
  },
});
const [seconds, depth] = [Number(values.seconds), Number(values.depth)];
if (!(seconds > 0 && depth >= 1)) throw new Error("--seconds and --depth must be numbers above 0");
const dist = process.env.TOLLWAY_DIST ?? path.join(import.meta.dirname, "..", "..", "dist");
const rounded = (value: number): string => Math.round(value).toLocaleString("en");

/** The best of several short rounds, so that a busy machine does not lower the bar. */
function verifyRate(privateKey: KeyObject): number {
  const [key, digest] = [createPublicKey(privateKey), randomBytes(32)];
  const signature = sign(null, digest, privateKey);
  const round = (): number => {
    const start = performance.now();
    for (let count = 0; count < 50; count++) if (!verify(null, digest, key, signature)) throw new Error("no match");
    return 50_000 / (performance.now() - start);
  };
  return Math.max(...Array.from({ length: 200 }, round));
}

function residentMiB({ pid }: NodeProcess): number {
  return Number(execFileSync("ps", ["-o", "rss=", "-p", String(pid)], { encoding: "utf8" })) / 1024;
}

async function measure(node: NodeProcess): Promise<boolean> {
  const [owner, ...holders] = node.signers;
  const peer = verifyRate(owner.key);
  console.log(`The node was ready in ${rounded(node.startMilliseconds)} ms. Signing...`);
  const senders = Sender.ring(holders, Math.ceil((SIGNED_SHARE * peer * seconds) / CLIENTS));
  await setUpToken(node.url, owner, holders);

  const latencies = createHistogram();
  const start = performance.now();
  const elapsed = (): number => (performance.now() - start) / 1000;
  const report = (): void =>
    console.log(
      `${rounded(elapsed()).padStart(5)} s  ${rounded(latencies.count)} final  ${rounded(residentMiB(node))} MiB`,
    );
  const readings = setInterval(report, (1000 * seconds) / READINGS).unref();
  const onFinal = (milliseconds: number): void => latencies.record(Math.ceil(1000 * milliseconds));
  await Promise.all(
    senders.map((each) => runClient(node.url, each, { depth, isOver: () => elapsed() > seconds, onFinal })),
  );
  const [duration, rate] = [elapsed(), latencies.count / elapsed()];
  clearInterval(readings);

  const executed = await countExecuted(node.url, senders);
  const lost = senders.reduce((sum, { sent }, index) => sum + Math.abs(sent - executed[index]), 0);
  const [median, tail] = [50, 99].map((share) => (latencies.percentile(share) / 1000).toFixed(1));
  console.log(`${CLIENTS} clients with ${depth} transfers under way each, for ${rounded(duration)} s`);
  console.log(
    `${rounded(rate)} transactions/s; from sending to final, median ${median} ms and 99th percentile ${tail} ms`,
  );
  console.log(
    `node:crypto verifies ${rounded(peer)}/s on one core: ratio ${(rate / peer).toFixed(2)}, target ${TARGET_RATIO}`,
  );
  console.log(`${lost} lost, by nonces and token balances`);
  return lost === 0 && rate / peer >= TARGET_RATIO;
}

const flags = ["--accounts", String(CLIENTS + 1), ...(values.db === undefined ? [] : ["--db", values.db])];
const node = await spawnNode([path.join(dist, "cli", "main.js")], flags);
try {
  process.exitCode = (await measure(node)) ? 0 : 1;
} finally {
  await node.stop("SIGTERM");
}
