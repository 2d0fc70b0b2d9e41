// A session in which a client tries transactions out on a copy of a block's state. Its prices and the order of its checks
// are those of the chain's node (`DryRun.hs`).
import { setImmediate as nextTurn } from "node:timers/promises";
import { invalid, LIMITS, StatusError, takeNonce } from "../../../backend/node/index.ts";
import type { BlockMachine, Caller, Dialogue, Fork } from "../../../backend/node/index.ts";
import type { Result } from "../../../chain/index.ts";
import { headerEnergy, type ConcordiumTransaction } from "../index.ts";
import { accountInfo } from "./account-queries.ts";
import { payloadOf } from "./block-items.ts";
import { supplyOf } from "./chain-queries.ts";
import { instanceInfo, invocationOf, QUERY_ENERGY, QUICK_ENERGY, viewOf } from "./contract-queries.ts";
import { accountOf, contractOf, decode, encode, hash, LARGEST_WHOLE, required } from "./messages.ts";
import { whole, wholeOf, type Message } from "./messages.ts";
import { findBlock, wireProtocolOf } from "./method.ts";
import { detailsOf, environmentOf, type ConcordiumRules } from "./rules.ts";

/** In NRG, beside what a contract uses. */
const PRICES = { load: 2000, account: 200, instance: 200, invoke: 200, time: 50, mint: 400, transaction: 400 };
const LARGEST_INDEX = 255;

type Step = Exclude<keyof typeof PRICES, "load">;

export function dryRuns(machine: BlockMachine): Dialogue {
  let open = 0;
  async function* replies(requests: AsyncIterable<Uint8Array>, caller: Caller): AsyncGenerator<Uint8Array> {
    if (open === LIMITS.dryRuns) throw new StatusError("RESOURCE_EXHAUSTED", "Too many concurrent `DryRun` requests");
    open++;
    try {
      yield* new Session(machine, caller).replies(requests[Symbol.asyncIterator]());
    } finally {
      open--;
    }
  }
  const headers = { quota: String(QUERY_ENERGY), timeout: String(LIMITS.dryRunMilliseconds) };
  return (requests, caller) => ({ headers, body: replies(requests, caller) });
}

class Session implements Caller {
  private quota = QUERY_ENERGY;
  private fork: Fork | undefined;
  private isLate = false;

  constructor(
    private readonly machine: BlockMachine,
    private readonly client: Caller,
  ) {}

  get isGone(): boolean {
    return this.isLate || this.client.isGone;
  }

  async *replies(requests: AsyncIterator<Uint8Array>): AsyncGenerator<Uint8Array> {
    let timer: NodeJS.Timeout | undefined;
    const deadline = new Promise<never>((_resolve, reject) => {
      timer = setTimeout(() => {
        this.isLate = true;
        reject(new StatusError("DEADLINE_EXCEEDED", "dry run deadline elapsed"));
      }, LIMITS.dryRunMilliseconds);
    });
    deadline.catch(() => {});
    try {
      for (let next; !(next = await Promise.race([deadline, requests.next()])).done; await nextTurn()) {
        const reply = await Promise.race([deadline, this.answer(decode("DryRunRequest", next.value))]);
        yield encode("DryRunReply", { ...reply, quota: whole(this.quota) });
      }
    } finally {
      clearTimeout(timer);
    }
  }

  private async answer({ load, query, operation }: Message): Promise<Message> {
    if (load) return this.load(load);
    const given = required(query ?? operation, "request");
    const step: Step | undefined = given.kind;
    if (!step) throw invalid("the message has no request");
    this.charge(PRICES[step]);
    return this.fork ? this[step](this.fork, given[step]) : { error: { noState: {} } };
  }

  private charge(energy: number): void {
    if (energy > this.quota) throw quotaSpent();
    this.quota -= energy;
  }

  private load(choice: Message): Message {
    const { machine } = this;
    this.charge(PRICES.load);
    const header = findBlock(machine, choice);
    if (!header || !machine.hasState(header.height)) return { error: { noBlock: {} } };
    this.fork = machine.fork(header.height);
    const loaded = { time: whole(header.time), block: hash(header.hash), protocol: wireProtocolOf(machine.chain) };
    return { success: { loaded } };
  }

  private account({ chain }: Fork, choice: Message): Message {
    const account = accountInfo(chain, choice);
    return account ? { success: { account } } : { error: { noAccount: {} } };
  }

  private instance({ chain }: Fork, address: Message): Message {
    const instance = instanceInfo(chain, contractOf(address, "contract address"));
    return instance ? { success: { instance } } : { error: { noInstance: {} } };
  }

  private async invoke(fork: Fork, request: Message): Promise<Message> {
    const { success, failure } = invocationOf(await this.execute(fork, viewOf(request)));
    return success ? { success: { invoked: success } } : { error: { invokeFailed: failure } };
  }

  private time({ chain }: Fork, time: Message): Message {
    const milliseconds = wholeOf(time, "timestamp");
    if (milliseconds > Number.MAX_SAFE_INTEGER) throw invalid("the timestamp must be below 2^53 milliseconds");
    chain.change(() => environmentOf(chain).reserves.stopClock());
    chain.setTime(milliseconds);
    return { success: { timeSet: {} } };
  }

  private mint({ chain }: Fork, request: Message): Message {
    const holder = environmentOf(chain).accounts.find(accountOf(request.account, "account"))?.address;
    if (holder === undefined) return { error: { noAccount: {} } };
    const [amount, limit] = [wholeOf(request.amount, "amount"), LARGEST_WHOLE - supplyOf(chain)];
    if (amount > limit) return { error: { overLimit: { first: whole(limit) } } };
    chain.change(() => chain.world.ledger.add(holder, amount));
    return { success: { minted: {} } };
  }

  private async transaction(fork: Fork, request: Message): Promise<Message> {
    const { accounts, reserves, settings } = environmentOf(fork.chain);
    const written = accountOf(request.sender, "sender");
    const [energyLimit, payload] = [Number(wholeOf(request.energy, "energy")), required(request.payload, "payload")];
    const sender = accounts.find(written);
    if (!sender) return { error: { noAccount: {} } };
    const { signers, signatures } = signersOf(request.signatures);
    const rules = this.machine.rules as ConcordiumRules;
    const body = rules.readPayload(payloadOf(payload), { sender, signers });
    const transaction = { ...body, sender: written, payer: sender.address, energyLimit, signatures };
    const least = headerEnergy(transaction);
    if (energyLimit < least) return { error: { tooLittleEnergy: { first: whole(least) } } };
    const [deposit, available] = [settings.priceOf(energyLimit), reserves.available(sender.address)];
    if (deposit > available) {
      return {
        error: {
          tooPoor: { first: whole(deposit < LARGEST_WHOLE ? deposit : LARGEST_WHOLE), second: whole(available) },
        },
      };
    }
    const result = await this.execute(fork, transaction);
    if (!result.details) throw invalid(result.message ?? result.outcome);
    takeNonce(fork.chain, sender.address);
    const executed = { energy: whole(result.energy ?? 0), details: detailsOf(transaction, result, undefined) };
    return { success: { executed: { ...executed, returned: result.returnBytes } } };
  }

  private async execute(fork: Fork, given: ConcordiumTransaction): Promise<Result> {
    const { quota } = this;
    const transaction = { ...given, quota };
    const trial = { ...given, quota: Math.min(quota, QUICK_ENERGY) };
    const isQuick = (fork.chain.executor.rehearse(trial, false).energy ?? 0) < QUICK_ENERGY;
    const result = isQuick ? fork.execute(transaction) : await this.machine.queries.execute(fork, transaction, this);
    const { energy = 0, outcome } = result;
    if (outcome === "out-of-gas" && (given.energyLimit as number) > quota) throw quotaSpent();
    this.charge(energy);
    return result;
  }
}

function quotaSpent(): StatusError {
  return new StatusError("RESOURCE_EXHAUSTED", `energy quota exceeded: a dry run may use ${QUERY_ENERGY} NRG`);
}

/** A transaction that names no signatures counts as signed by the first key of the first credential. */
function signersOf(listed: readonly Message[]): { signers: number[]; signatures: number } {
  if (listed.some(({ credential, key }) => Math.max(credential, key) > LARGEST_INDEX)) {
    throw invalid(`the index of a credential or a key is at most ${LARGEST_INDEX}`);
  }
  if (listed.length === 0) return { signers: [0], signatures: 1 };
  const distinct = new Set(listed.map(({ credential, key }) => `${credential} ${key}`));
  return { signers: [...new Set(listed.map(({ credential }) => credential))], signatures: distinct.size };
}
