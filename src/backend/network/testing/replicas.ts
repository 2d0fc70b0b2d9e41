import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";
import { concordiumNetwork, developmentKeys, privateKeyOf } from "../../../host/concordium/node/index.ts";
import { payloads, signTransaction } from "../../../host/concordium/node/testing/signing.ts";
import { Application } from "../application.ts";
import { genesisChain, makeGenesis } from "../genesis.ts";

const keys = developmentKeys("alice");
const { app_state: state } = makeGenesis("concordium", [], { alice: keys.verifyKey });
const signer = { address: genesisChain(concordiumNetwork, state).addressOf("alice"), key: privateKeyOf(keys.signKey) };

export const TIME = { seconds: 1000, nanos: 0 };
export const GENESIS_STATE = Buffer.from(JSON.stringify(state));

/** An application with one account, whose handlers are called as CometBFT would. It goes after the test. */
export function replica({ hasGenesis = true, ...given } = {}) {
  const home = mkdtempSync(path.join(tmpdir(), "tollway-replica-"));
  const sent = [];
  const options = {
    kind: concordiumNetwork,
    snapshotInterval: 0,
    broadcast: (raw) => sent.push(raw),
    warn() {},
    ...given,
  };
  const sign = (payload, nonce, energy = 1000) => signTransaction(signer, payload, { nonce, energy });
  const made = {
    home,
    sent,
    sign,
    address: signer.address,
    application: new Application(home, options),
    transfer: (nonce, energy = 1000) => sign(payloads.transfer(signer.address, 1n), nonce, energy),
    async restart() {
      await made.application.running.chain.close();
      made.application = new Application(home, options);
    },
  };
  for (const name in made.application.handlers) made[name] = (request) => made.application.handlers[name](request);
  if (hasGenesis) made.application.handlers.initChain({ state: GENESIS_STATE, time: TIME });
  onTestFinished(async () => {
    await made.application.running?.chain.close();
    rmSync(home, { recursive: true });
  });
  return made;
}
