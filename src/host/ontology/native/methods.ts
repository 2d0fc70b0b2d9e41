// The methods of ONT and ONG (`native/ont`, `native/ong`). Each has a second version, whose name ends in V2.
import { encodeUtf8, fromHex } from "../../../common/bytes.ts";
import { quote, suggest } from "../../../common/text.ts";
import { trap } from "../../../machine/index.ts";
import { toBase58 } from "../address.ts";
import type { Run } from "../run.ts";
import { encodeNatural, type NativeArguments } from "./arguments.ts";
import { PARTS, type Token } from "./token.ts";

/** It stands for the module in the origin of a native contract's bytes. An event's bytes are its JSON. */
export const NATIVE_MODULE = "native";

/** In seconds. After this time a spender need not sign for a transfer to itself (`TransferedFrom`). */
const GENESIS_TIME = Date.UTC(2018, 5, 30) / 1000;
const [TRUE, FALSE] = [Uint8Array.of(1), Uint8Array.of(0)];

interface Payment {
  readonly from: string;
  readonly to: string;
  /** In parts. */
  readonly amount: bigint;
}

/** One call of a native token. */
class TokenCall {
  constructor(
    readonly run: Run,
    readonly token: Token,
    readonly input: NativeArguments,
    readonly isSecondVersion: boolean,
    /** The contract that calls, if any. */
    private readonly caller: string | undefined,
  ) {}

  readPayment(): Payment {
    const { input } = this;
    const [from, to] = [input.address(), input.address()];
    return { from, to, amount: this.isSecondVersion ? input.natural() : input.uint64() * PARTS };
  }

  encode(parts: bigint): Uint8Array {
    return encodeNatural(this.isSecondVersion ? parts : parts / PARTS);
  }

  requireWitness(address: string): void {
    if (address === this.caller || this.run.isSignedBy(address)) return;
    trap(`${this.token.facts.symbol} needs the signature of ${address}. Make it the sender, or one of \`signers\``);
  }

  requireWithinSupply(amount: bigint): void {
    const { symbol, supply } = this.token.facts;
    if (amount > supply * PARTS) trap(`the amount is more than all the ${symbol} that there is`);
  }

  pay({ from, to, amount }: Payment): void {
    const { run, token } = this;
    const { symbol, address } = token.facts;
    if (token.balance(from) < amount) trap(`${from} has too little ${symbol} for the transfer`);
    token.add(from, -amount);
    token.add(to, amount);
    const [units, parts] = [amount / PARTS, amount % PARTS];
    const [payer, payee] = [from, to].map((holder) => toBase58(fromHex(holder)));
    const bytes = encodeUtf8(`["transfer","${payer}","${payee}",${parts === 0n ? units : `${units},${parts}`}]`);
    run.keep(bytes.length);
    run.events.push({ address, bytes, origin: { module: NATIVE_MODULE } });
    run.tracer?.add({
      kind: "note",
      text: `moved ${units}${fractionOf(parts)} units of ${symbol} from ${from} to ${to}`,
    });
  }
}

type Method = (call: TokenCall) => Uint8Array;

const VERSIONED: Record<string, Method> = {
  decimals: ({ token, isSecondVersion }) => encodeNatural(token.facts.decimals + (isSecondVersion ? 9n : 0n)),
  totalSupply: (call) => call.encode(call.token.facts.supply * PARTS),
  balanceOf: (call) => call.encode(call.token.balance(call.input.address())),
  allowance: (call) => call.encode(call.token.allowance(call.input.address(), call.input.address())),
  totalAllowance: (call) => call.encode(call.token.allowance(call.input.address())),
  transfer(call) {
    const payments: Payment[] = [];
    for (let left = call.input.uint64(); left > 0n; left--) payments.push(call.readPayment());
    for (const payment of payments.filter(({ amount }) => amount !== 0n)) {
      call.requireWithinSupply(payment.amount);
      call.requireWitness(payment.from);
      call.pay(payment);
    }
    return TRUE;
  },
  approve(call) {
    const { from, to, amount } = call.readPayment();
    call.requireWithinSupply(amount);
    call.requireWitness(from);
    call.run.keep(0);
    call.token.allow(from, to, amount);
    return TRUE;
  },
  transferFrom(call) {
    const { token, run } = call;
    const [spender, payment] = [call.input.address(), call.readPayment()];
    if (payment.amount === 0n) return FALSE;
    call.requireWithinSupply(payment.amount);
    if (spender !== payment.to || run.seconds <= GENESIS_TIME) call.requireWitness(spender);
    const left = token.allowance(payment.from, spender) - payment.amount;
    if (left < 0n) trap(`${payment.from} has allowed ${spender} too little ${token.facts.symbol}`);
    token.allow(payment.from, spender, left);
    call.pay(payment);
    return TRUE;
  },
};

const METHODS = new Map<string, Method>([
  ["name", ({ token }) => encodeUtf8(`${token.facts.symbol} Token`)],
  ["symbol", ({ token }) => encodeUtf8(token.facts.symbol)],
  ...Object.entries(VERSIONED),
  ...Object.entries(VERSIONED).map(([name, method]) => [`${name}V2`, method] as const),
]);

/** @throws Trap */
export function callToken(run: Run, token: Token, name: string, input: NativeArguments, caller?: string): Uint8Array {
  const method = METHODS.get(name);
  if (!method) trap(`${token.facts.symbol} has no method ${quote(name)} here.${suggest(name, METHODS.keys())}`);
  return method(new TokenCall(run, token, input, name.endsWith("V2"), caller));
}

function fractionOf(parts: bigint): string {
  return parts === 0n ? "" : `.${`${parts}`.padStart(9, "0")}`;
}
