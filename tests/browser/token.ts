import { createChain, type BlockItem } from "../../src/index.ts";

type Step = { readonly deploy?: string; readonly note?: string; readonly expect?: object };

/** Plays the token's scenario with nothing but the public library. The same code runs in Node and in the page. */
export async function playToken(read: (name: string) => Promise<Uint8Array>): Promise<string> {
  const { time, accounts, steps } = JSON.parse(new TextDecoder().decode(await read("scenario.json")));
  const chain = createChain({ chain: "concordium", time, accounts, trace: true });
  const receipts: object[] = [];
  for (const { note, expect, ...step } of steps as Step[]) {
    const item = step.deploy ? { ...step, deploy: await read(step.deploy) } : step;
    const [receipt] = chain.executeBlock([item as BlockItem]);
    const { returnHex, events, trace } = receipt;
    const balances = Object.fromEntries(Object.keys(accounts).map((name) => [name, chain.balanceOf(name)]));
    const [gas, energy] = [receipt.gas?.toString(), receipt.energy?.toString()];
    receipts.push({ ...receipt, gas, energy, returnHex, return: receipt.return, events, trace, balances });
  }
  return JSON.stringify(receipts, (_key, value) => (typeof value === "bigint" ? String(value) : value));
}
