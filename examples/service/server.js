// A token behind HTTP, kept in PostgreSQL. Run it with DATABASE_URL=postgres://... node server.js
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { InputError, openChain } from "tollway/node";
import { createPostgresAdapter } from "tollway/postgres";

const LARGEST_BODY = 1000;
/** With these the store is at fault, and the client should send the same request again. */
const TRY_AGAIN = ["write-unknown", "store-unavailable", "disk-full"];

const file = (name) => readFileSync(new URL(`../ontology-token/${name}`, import.meta.url));
const chain = await openChain({
  chain: "ontology",
  adapter: createPostgresAdapter(process.env.DATABASE_URL),
  accounts: { bank: {}, alice: {}, bob: {} },
});

// With their ids, these run at the first start only.
await chain.executeBlock([
  { id: "set-up/deploy", deploy: file("token.wasm"), abi: file("token.abi.json"), as: "code" },
  { id: "set-up/init", init: "code", as: "token" },
  { id: "set-up/supply", call: "token", entry: "init", args: ["bank", 1_000_000_000] },
]);

async function route(request) {
  const [, kind, name] = /^\/(\w+)\/([\w-]{1,100})$/.exec(request.url) ?? [];
  switch (`${request.method} ${kind}`) {
    case "PUT transfers": {
      const { from, to, amount } = await bodyOf(request);
      const options = { id: name, sender: from, args: [from, to, amount] };
      return [200, summaryOf(await chain.call("token", "transfer", options))];
    }
    case "GET transfers": {
      const receipt = await chain.getReceipt(name);
      return receipt ? [200, summaryOf(receipt)] : [404, { error: "there is no such transfer" }];
    }
    case "GET balances":
      return [200, { balance: (await chain.view("token", "balanceOf", { args: [name] })).return }];
    default:
      return [404, { error: "there is no such route" }];
  }
}

function summaryOf({ outcome, return: paid, gas, stateHash }) {
  return { outcome, paid, gas, stateHash };
}

async function bodyOf(request) {
  let text = "";
  for await (const chunk of request) {
    if ((text += chunk).length > LARGEST_BODY) throw new InputError("the body is too long");
  }
  try {
    return JSON.parse(text) ?? {};
  } catch {
    throw new InputError("the body must be JSON");
  }
}

function failureOf(error) {
  // Another writer has taken over, so all that this one holds may be stale.
  if (error.code === "store-in-use") process.exit(1);
  if (TRY_AGAIN.includes(error.code)) return [503, { error: "try again, with the same id" }];
  if (error instanceof InputError && error.code !== "store-damaged") return [400, { error: error.message }];
  console.error(error);
  return [500, { error: "the service has a fault" }];
}

const server = createServer(async (request, response) => {
  const [status, body] = await route(request).catch(failureOf);
  response.writeHead(status, { "content-type": "application/json" }).end(`${JSON.stringify(body)}\n`);
});
server.listen(Number(process.env.PORT ?? 8080), "127.0.0.1", () => {
  console.log(`http://127.0.0.1:${server.address().port}`);
});
process.once("SIGTERM", () => server.close(() => chain.close()));
