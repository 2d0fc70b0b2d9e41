// The program of a thread that checks signatures. Its first message, which has no verdicts, says that it is ready.
import { parentPort } from "node:worker_threads";
import { verdictsOn } from "../backend/node/ed25519/index.ts";

parentPort?.on("message", (batch: Uint8Array) => parentPort?.postMessage(verdictsOn(batch)));
parentPort?.postMessage([]);
