import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";
import { concordiumNetwork, developmentKeys, privateKeyOf } from "../../../host/concordium/node/index.ts";
import { payloads, signTransaction } from "../../../host/concordium/node/testing/signing.ts";
import { Application } from "../application.ts";
import { accountNameOf, genesisChain, makeGenesis } from "../genesis.ts";

const [keys, operatorKeys] = [developmentKeys("alice"), developmentKeys("operator")];
const { app_state: state } = makeGenesis(
  concordiumNetwork,
  [],
  { alice: keys.verifyKey },
  { operator: operatorKeys.verifyKey },
);
const genesis = genesisChain(concordiumNetwork, state);
const signer = { address: genesis.addressOf("alice"), key: privateKeyOf(keys.signKey) };

export const OPERATOR = {
  address: genesis.addressOf(accountNameOf(operatorKeys.verifyKey)),
  key: privateKeyOf(operatorKeys.signKey),
};
/** As release 0.1.0 wrote it. */
export const FIRST_GENESIS_STATE = Buffer.from(
  JSON.stringify({ format: 1, chain: "concordium", accounts: state.accounts }),
);

export const TIME = { seconds: 1000, nanos: 0 };
export const GENESIS_STATE = Buffer.from(JSON.stringify(state));

/** An application with one account and an operator, whose handlers are called as CometBFT would. It goes after the test. */
export function replica({ hasGenesis = true, state = GENESIS_STATE, ...given } = {}) {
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
      await made.application.close();
      made.application = new Application(home, options);
    },
  };
  for (const name in made.application.handlers) made[name] = (request) => made.application.handlers[name](request);
  if (hasGenesis) made.application.handlers.initChain({ state, time: TIME });
  onTestFinished(async () => {
    await made.application.close();
    rmSync(home, { recursive: true });
  });
  return made;
}
