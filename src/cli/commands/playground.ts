import type { AddressInfo } from "node:net";
import type { Command } from "commander";
import { wholeNumber } from "../../chain/index.ts";
import { InputError } from "../../common/errors.ts";
import { servePlayground } from "../../playground/server.ts";
import { addExamples } from "../../terminal/options.ts";
import { print } from "../../terminal/output.ts";

const DEFAULT_PORT = 7465;
const LAST_PORT = 65535n;

export function define(command: Command): void {
  command
    .option(
      "--port <number>",
      "0 takes any free one",
      (port) => Number(wholeNumber(port, "--port", LAST_PORT)),
      DEFAULT_PORT,
    )
    .option("--host <address>", "the address to listen on", "127.0.0.1")
    .option("--json", "print the page's address as JSON")
    .action(serve);
  addExamples(command, "tollway playground --port 8080");
}

async function serve({ host, port, json }: { host: string; port: number; json?: boolean }): Promise<void> {
  // Node takes an empty host for every interface.
  if (host.trim() === "") throw new InputError("--host must be an address, such as 127.0.0.1");
  const bound = (await servePlayground({ host, port })).address() as AddressInfo;
  const url = `http://${bound.family === "IPv6" ? `[${bound.address}]` : bound.address}:${bound.port}/`;
  await print(json ? JSON.stringify({ url }) : `The playground is at ${url}\nStop it with Ctrl-C.`);
}
