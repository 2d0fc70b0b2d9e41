// A sample holds a store's LMDB records, not its file, whose layout depends on the machine's page size and byte order.
// Run this file to write the samples of a new format. Those of a format that has been released are never rewritten.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { createChain } from "../../entry/backend.ts";
import { openEnvironment } from "../../state/disk/environment.ts";
import { FORMAT } from "../../state/disk/records.ts";
import { blockAt, WORKLOADS } from "./workloads.ts";

const SAMPLES = path.join(import.meta.dirname, "samples");

export function summaryOf({ outcome, returnHex, stateHash }) {
  return `${outcome} ${returnHex} ${stateHash}`;
}

/** Makes a sample's store in `db`. Gives what its block 2 held, the items of a block 3, and what came of those. */
export function unpackSample(file, db) {
  const { records, ...sample } = JSON.parse(gunzipSync(readFileSync(path.join(SAMPLES, file))).toString());
  mkdirSync(db);
  const environment = openEnvironment(path.join(db, "state.mdb"));
  environment.transactionSync(() => {
    for (const [key, value] of records) environment.putSync(Buffer.from(key, "hex"), Buffer.from(value, "hex"));
  });
  environment.close();
  return sample;
}

async function writeSample(chain) {
  const db = mkdtempSync(path.join(tmpdir(), "tollway-sample-"));
  const [inMemory, onDisk] = [undefined, db].map((db) =>
    createChain({ chain, db, accounts: WORKLOADS[chain].accounts }),
  );
  const [, second, third] = [1, 2, 3].map((height) => inMemory.executeBlock(blockAt(chain, height)).map(summaryOf));
  for (const height of [1, 2]) onDisk.executeBlock(blockAt(chain, height));
  await onDisk.close();
  const environment = openEnvironment(path.join(db, "state.mdb"));
  const records = [...environment.getRange().map(({ key, value }) => [key.toString("hex"), value.toString("hex")])];
  environment.close();
  rmSync(db, { recursive: true });
  const stored = second.filter((_, index) => !blockAt(chain, 2)[index].view);
  const sample = { chain, records, stored, items: blockAt(chain, 3), expected: third };
  writeFileSync(path.join(SAMPLES, `format-${FORMAT}-${chain}.json.gz`), gzipSync(JSON.stringify(sample)));
}

if (process.argv[1] === import.meta.filename) for (const chain of Object.keys(WORKLOADS)) await writeSample(chain);
