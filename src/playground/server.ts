import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import path from "node:path";
import { InputError, messageOf } from "../common/errors.ts";
import { packageFile } from "../common/local/index.ts";
import { printable } from "../common/text.ts";
import { readDemanglerFile } from "../tools/demangle/local/index.ts";
import { PAGE, STYLE } from "./document.ts";
import { EXAMPLES } from "./examples.ts";

export interface PlaygroundOptions {
  readonly host: string;
  /** 0 takes any free one. */
  readonly port: number;
  /** Where the page's scripts are. The default is where the build puts them. */
  readonly bundle?: string;
}

type Files = ReadonlyMap<string, readonly [type: string, contents: string | Uint8Array]>;

const HEADERS = {
  // Translating a module is making code at run time.
  "Content-Security-Policy":
    "default-src 'self'; script-src 'self' 'unsafe-eval'; img-src data:; frame-ancestors 'none'",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-cache",
};

/** Its files are read once, so no request ever reaches the file system. */
export async function servePlayground({ host, port, bundle }: PlaygroundOptions): Promise<Server> {
  const files = readFiles(bundle ?? packageFile("dist/playground", "the playground"));
  const server = createServer((request, response) => respond(files, request, response));
  try {
    await new Promise<void>((resolve, reject) => server.once("error", reject).listen(port, host, resolve));
  } catch (error) {
    const isTaken = (error as NodeJS.ErrnoException).code === "EADDRINUSE";
    const cause = isTaken ? "it is in use. Give another with --port" : messageOf(error);
    throw new InputError(printable(`cannot listen on port ${port} of ${host}: ${cause}`));
  }
  return server;
}

function readFiles(bundle: string): Files {
  if (!existsSync(bundle)) throw new InputError("the playground is not built. Run `npm run build`");
  const scripts = readdirSync(bundle).map(
    (name) => [`/${name}`, ["text/javascript", readFileSync(path.join(bundle, name))]] as const,
  );
  const examples = EXAMPLES.flatMap(({ module, abi }) => (abi ? [module, abi] : [module])).map((name) => {
    const contents = readFileSync(packageFile(`examples/${name}`, "the playground"));
    return [`/examples/${name}`, ["application/octet-stream", contents]] as const;
  });
  return new Map<string, readonly [string, string | Uint8Array]>([
    ["/", ["text/html; charset=utf-8", PAGE]],
    ["/style.css", ["text/css", STYLE]],
    ["/demangler.wasm", ["application/wasm", readDemanglerFile()]],
    ...scripts,
    ...examples,
  ]);
}

function respond(files: Files, { method, url = "" }: IncomingMessage, response: ServerResponse): void {
  const file = files.get(url.split("?")[0]);
  if (method !== "GET" && method !== "HEAD") response.writeHead(405, { Allow: "GET, HEAD" }).end();
  else if (file) response.writeHead(200, { ...HEADERS, "Content-Type": file[0] }).end(file[1]);
  else response.writeHead(404, { ...HEADERS, "Content-Type": "text/plain" }).end("There is no such file.\n");
}
