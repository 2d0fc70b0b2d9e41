import { renameSync, rmSync, writeFileSync } from "node:fs";
import type { Command } from "commander";
import { GrpcClient } from "../../../backend/node/index.ts";
import { InputError, messageOf } from "../../../common/errors.ts";
import { printable, quote } from "../../../common/text.ts";
import { MAX_FILE_BYTES } from "../../../files/index.ts";
import { addExamples } from "../../../terminal/options.ts";
import { print } from "../../../terminal/output.ts";
import { formatContractAddress, parseContractAddress } from "../address.ts";
import { writeInstanceFile, type InstanceCopy } from "../instance-file.ts";
import { copyInstance } from "../node/index.ts";

interface Flags {
  readonly from: string;
  readonly out: string;
  readonly block?: string;
}

/** The file holds state in hex, and must be small enough to be read again. */
const LARGEST_STATE = Math.floor(0.45 * MAX_FILE_BYTES);

export function define(command: Command): void {
  command
    .argument("<instance>", "its index, or <index,subindex>")
    .requiredOption("--from <address>", "a node's gRPC address: host:port, or https://host:port for TLS")
    .requiredOption("--out <file>", "where to write the instance")
    .option("--block <hash>", "the block to read it at; the default is the last final one")
    .action(run);
  addExamples(command, "tollway import 7 --from 127.0.0.1:20000 --out token.instance.json");
}

async function run(instance: string, { from, out, block }: Flags): Promise<void> {
  const address = formatContractAddress(parseContractAddress(/^\d+$/.test(instance) ? `<${instance},0>` : instance));
  if (block !== undefined && !/^[0-9a-f]{64}$/i.test(block)) throw new InputError("--block must be a hash, in hex");
  const copy = await read(from, address, block);
  write(out, writeInstanceFile(copy));
  const what = `${address} (${copy.contract}, ${copy.state.length} entries)`;
  await print(printable(`Wrote ${what} as of block ${copy.block} to ${out}`));
}

async function read(from: string, address: string, block: string | undefined): Promise<InstanceCopy> {
  const url = from.includes("://") ? from : `http://${from}`;
  if (!/^https?:/.test(url) || !URL.canParse(url)) throw new InputError(`--from must be host:port, not ${quote(from)}`);
  const client = new GrpcClient(url, LARGEST_STATE);
  try {
    return await copyInstance(client, address, block);
  } catch (error) {
    if (error instanceof InputError)
      throw new InputError(printable(`cannot read ${address} from ${from}: ${error.message}`));
    throw error;
  } finally {
    client.close();
  }
}

/** An earlier file stays until the new one is whole. */
function write(file: string, text: string): void {
  const draft = `${file}.${process.pid}.part`;
  try {
    writeFileSync(draft, text);
    renameSync(draft, file);
  } catch (error) {
    rmSync(draft, { force: true });
    throw new InputError(printable(`cannot write ${file}: ${messageOf(error)}`));
  }
}
