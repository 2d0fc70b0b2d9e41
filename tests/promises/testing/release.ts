// Reaches a checkout of Tollway, which is this one in the tests, and a release's when its promises are recorded.
import { execFile } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";

export const PROMISES = path.join(import.meta.dirname, "..");
export const THIS_CHECKOUT = path.join(PROMISES, "../..");
export const RELEASES = readdirSync(PROMISES).filter((name) => existsSync(path.join(PROMISES, name, "surface.txt")));

export function load(root, file) {
  return import(pathToFileURL(path.join(root, "src", file)).href);
}

/** What follows `node` to run the command. */
export function commandLine(root, words) {
  return ["--import", "tsx", path.join(root, "src/cli/main.ts"), ...words];
}

/** Gives the command's output, and throws if it fails or warns. */
export function tollway(root, ...words) {
  return new Promise((resolve, reject) => {
    execFile(process.execPath, commandLine(root, words), (error, stdout, stderr) => {
      if (error || stderr.includes("warning:")) reject(new Error(`tollway ${words.join(" ")}\n${stderr}`));
      else resolve(stdout);
    });
  });
}

/** Calls a method over gRPC-web. The request and the reply are in hex. */
export async function callGrpc(port, method, request) {
  const body = Buffer.from(`00${(request.length / 2).toString(16).padStart(8, "0")}${request}`, "hex");
  const headers = { "content-type": "application/grpc-web+proto" };
  const response = await fetch(`http://127.0.0.1:${port}${method}`, { method: "POST", headers, body });
  const reply = Buffer.from(await response.arrayBuffer());
  return { status: /grpc-status: ?(\d+)/.exec(reply.toString("latin1"))[1], reply: reply.toString("hex") };
}
