import type { Json } from "../common/json.ts";

/**
 * The form of a JSON parameter or result, in terms that no chain owns. Each host makes shapes from its schema or ABI;
 * templates, TypeScript types and random values are made from shapes.
 *
 * A shape is a tree, no deeper than the JSON that parseJson reads. Its names may come from a module, and be any text.
 */
export type Shape = ShapeKind & {
  /** @internal The TypeScript type of other input that the chain takes for it, such as a `Date`. */
  readonly alsoTakes?: string;
};

type ShapeKind =
  | { readonly kind: "any" }
  | { readonly kind: "boolean" }
  | { readonly kind: "constant"; readonly value: Json }
  | IntegerShape
  | { readonly kind: "text"; readonly maxBytes: number }
  | BytesShape
  | FormattedShape
  | AddressShape
  | ListShape
  | { readonly kind: "tuple"; readonly items: readonly Shape[] }
  | { readonly kind: "record"; readonly fields: readonly Field[] }
  /** An object with any keys. */
  | { readonly kind: "dictionary"; readonly value: Shape }
  /** An object with one key, which is a variant's name. */
  | { readonly kind: "variants"; readonly variants: readonly NamedShape[] }
  /** Any of the options, with nothing around it: a choice of constants, or of records such as `{ type, value }`. */
  | { readonly kind: "oneOf"; readonly options: readonly Shape[] };

/** Input may be a number, a bigint or a decimal string. */
export interface IntegerShape {
  readonly kind: "integer";
  /** The chain's name for the type, such as `U64`. */
  readonly name: string;
  readonly min: bigint;
  readonly max: bigint;
  /** How output is written. `number` is a bigint where a double would round. */
  readonly form: "number" | "string";
}

export interface BytesShape {
  readonly kind: "bytes";
  readonly minLength: number;
  readonly maxLength: number;
  /** The default is hex. */
  readonly encoding?: "hex" | "base64";
}

/** Text with a syntax of its own, such as a date. */
export interface FormattedShape {
  readonly kind: "formatted";
  readonly name: string;
  /** A typical value, and then edge cases. */
  readonly examples: readonly string[];
}

/** Input is text: the address as the chain writes it, or the name of an account or instance. */
export interface AddressShape {
  readonly kind: "account" | "contract";
  /** One or more well-formed addresses, which need not be in use. */
  readonly examples: readonly string[];
  /** The form of output, where that is not text. Input may have it too. */
  readonly output?: Shape;
}

export interface ListShape {
  readonly kind: "list";
  readonly item: Shape;
  readonly minLength: number;
  readonly maxLength: number;
  /** What a contract expects not to repeat: the items of a set, or the keys in a list of `[key, value]`. */
  readonly distinct?: "items" | "keys";
}

export interface NamedShape {
  readonly name: string;
  readonly shape: Shape;
}

export interface Field extends NamedShape {
  readonly optional?: boolean;
}
