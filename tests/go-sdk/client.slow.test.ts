// Runs the program in this folder, on Concordium's unmodified Go SDK, against the command.
import { expect, test } from "vitest";
import { nodeWithWallet, run, TOKEN_FILE } from "../node/testing/clients.ts";

test("the Go SDK reads accounts and parameters, transfers, deploys, initialises and updates", async () => {
  const { url, wallet, receiver } = await nodeWithWallet(["--set", "protocol=7"]);
  const words = ["run", ".", new URL(url).host, wallet, receiver, TOKEN_FILE];
  const { stdout } = await run("go", words, { cwd: import.meta.dirname });
  expect(JSON.parse(stdout)).toEqual({ balance: 10 ** 15 + 7, tokens: "01002a", microCcdPerEuro: 50_000, items: 1 });
});
