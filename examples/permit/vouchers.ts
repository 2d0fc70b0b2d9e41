// Written by `tollway types`. Write it again when the contract changes.
import type { createChain, Json, Outcome, Receipt } from "tollway";

type LocalChain = ReturnType<typeof createChain<"concordium">>;
type Untyped = "args" | "argsHex" | "argsBytes" | "contract";
type InitOptions = Omit<NonNullable<Parameters<LocalChain["init"]>[1]>, Untyped>;
type CallOptions = Omit<NonNullable<Parameters<LocalChain["call"]>[2]>, Untyped>;
type Rest<Options> = Record<never, never> extends Options ? [options?: Options] : [options: Options];
export type Whole = number | bigint | string;
/** An array to which TypeScript has widened a literal. A literal that stands in the call itself is none. */
type Widened<Item> = Loose<Item>[] & { 0?: never } & Holding<Item>;
export type Tuple<Items extends readonly unknown[]> = Readonly<Items> | Widened<Items[number]>;
export type Fixed<Item, Length> = (ReadonlyArray<Item> & { length: Length }) | Widened<Item>;
type Loose<Item> = { [Key in keyof Item]: NonNullable<Item[Key]> extends string ? string : Item[Key] };
type Holding<Item> = Item extends object ? unknown : { includes: (item: Item) => boolean };

/** For a parameter that nothing describes. */
export type RawParameter = { argsHex?: string; argsBytes?: Uint8Array };
export type Bytes = { argsHex: string } | { argsBytes: Uint8Array };

/** Once `outcome` is known, `return` has the type of the entrypoint's result, or else that of its error. */
export type TypedReceipt<Returns, Event, Error = Json | undefined> =
  | (Receipt<Returns, Event> & { readonly outcome: "success" })
  | (Receipt<Error | undefined, Event> & { readonly outcome: Exclude<Outcome, "success"> });

export type VouchersInitArgs = { to: string | { address: string }; count: Whole };

export type VouchersCountOfArgs = string | { address: string };

export type VouchersCountOfResult = number;

export type VouchersGiveArgs = { to: string | { address: string }; count: Whole };

export type VouchersGiveError =
  | { ParseParams: [] }
  | { LogFailed: [] }
  | { NotAnAccount: [] }
  | { TooFewVouchers: [] }
  | { WrongContract: [] }
  | { WrongEntrypoint: [] }
  | { WrongNonce: [] }
  | { WrongSignature: [] }
  | { Expired: [] };

export type VouchersPermitArgs = {
  signature: ReadonlyArray<Tuple<[
    Whole,
    ReadonlyArray<Tuple<[
      Whole,
      {
        Ed25519: Tuple<[
          string | Uint8Array | { buffer: Uint8Array } | { decodedModuleRef: Uint8Array },
        ]>;
      },
    ]>>,
  ]>>;
  signer: string | { address: string };
  message: {
    contract_address: string | { index: Whole; subindex?: Whole };
    nonce: Whole;
    timestamp: string | Whole | Date | { value: bigint };
    entry_point: string | { value: string };
    payload: ReadonlyArray<Whole> | Uint8Array | { buffer: Uint8Array };
  };
};

export type VouchersPermitError = VouchersGiveError;

export type VouchersContractEvent =
  | { Given: { from: string; gift: { to: string; count: number } } }
  | { Nonce: { nonce: number | bigint; account: string } };

export interface VouchersEntrypoints {
  "countOf": {
    args: VouchersCountOfArgs;
    parameter: { args: VouchersCountOfArgs } | Bytes;
    returns: VouchersCountOfResult;
    error: Json | undefined;
  };
  "give": {
    args: VouchersGiveArgs;
    parameter: { args: VouchersGiveArgs } | Bytes;
    returns: Json | undefined;
    error: VouchersGiveError;
  };
  "permit": {
    args: VouchersPermitArgs;
    parameter: { args: VouchersPermitArgs } | Bytes;
    returns: Json | undefined;
    error: VouchersPermitError;
  };
}

export class VouchersContract {
  readonly chain: LocalChain;
  /** The instance's name or address. */
  readonly instance: string;

  constructor(chain: LocalChain, instance: string) {
    this.chain = chain;
    this.instance = instance;
  }

  /** Makes an instance of a deployed module, and throws if that does not succeed. */
  static init(
    chain: LocalChain,
    module: string,
    ...[options]: Rest<InitOptions & ({ args: VouchersInitArgs } | Bytes)>
  ): VouchersContract {
    const { outcome, address, message } = chain.init(module, { ...options, contract: "vouchers" });
    if (outcome !== "success" || address === undefined) throw new Error(`init did not succeed: ${message}`);
    return new VouchersContract(chain, address);
  }

  call<Entry extends keyof VouchersEntrypoints & string>(
    entry: Entry,
    ...[options]: Rest<CallOptions & VouchersEntrypoints[Entry]["parameter"]>
  ): TypedReceipt<VouchersEntrypoints[Entry]["returns"], VouchersContractEvent, VouchersEntrypoints[Entry]["error"]> {
    return this.chain.call(this.instance, entry, options) as never;
  }

  view<Entry extends keyof VouchersEntrypoints & string>(
    entry: Entry,
    ...[options]: Rest<CallOptions & VouchersEntrypoints[Entry]["parameter"]>
  ): TypedReceipt<VouchersEntrypoints[Entry]["returns"], VouchersContractEvent, VouchersEntrypoints[Entry]["error"]> {
    return this.chain.view(this.instance, entry, options) as never;
  }

  /** Gives the bytes of an entrypoint's parameter. */
  encode<Entry extends keyof VouchersEntrypoints & string>(entry: Entry, args: VouchersEntrypoints[Entry]["args"]): Uint8Array {
    return this.chain.encode(this.instance, entry, args);
  }

  /** Gives the bytes of one field of an entrypoint's parameter, such as the message of a permit. */
  encodeField<Entry extends keyof VouchersEntrypoints & string, Field extends keyof VouchersEntrypoints[Entry]["args"] & string>(
    entry: Entry,
    field: Field,
    value: VouchersEntrypoints[Entry]["args"][Field],
  ): Uint8Array {
    return this.chain.encode(this.instance, { entry, field }, value);
  }
}
