// A pattern with a typing error matches nothing, so a negated matcher would pass whatever the contract did.
import type { Chain, NamedShape, Shape } from "../../../chain/index.ts";
import { isJsonObject } from "../../../common/json.ts";
import { quote, suggest } from "../../../common/text.ts";
import { containedIn, describePattern, isAsymmetric, plainValue } from "../../../scenario/index.ts";

const DIGITS = /^-?\d+$/;
const HEX = /^(0x)?([0-9a-f]{2})*$/i;

/** Says why no value of a shape can match a pattern. It is undefined if one might. `path` names the pattern. */
export function whyImpossible(chain: Chain, given: unknown, shape: Shape, path: string): string | undefined {
  const pattern = plainValue(given);
  if (pattern === undefined || shape.kind === "any") return undefined;
  const never = (what: string): string => `${path} is ${what}, and never ${describePattern(pattern)}`;
  const within = (part: unknown, inner: Shape, step: string) => whyImpossible(chain, part, inner, path + step);
  if (isAsymmetric(pattern)) {
    const contained = pattern.inverse ? undefined : containedIn(pattern);
    if (!Array.isArray(contained)) return contained && within(contained, shape, "");
    return shape.kind === "list" ? first(contained, (item) => within(item, shape.item, "[]")) : undefined;
  }
  switch (shape.kind) {
    case "boolean":
      return typeof pattern === "boolean" ? undefined : never("true or false");
    case "constant":
      return describePattern(pattern) === describePattern(shape.value)
        ? undefined
        : never(describePattern(shape.value));
    case "integer": {
      if (pattern instanceof RegExp && shape.form === "string") return undefined;
      const whole = typeof pattern !== "object" && DIGITS.test(String(pattern)) ? BigInt(String(pattern)) : undefined;
      return whole !== undefined && whole >= shape.min && whole <= shape.max
        ? undefined
        : never(`of the type ${shape.name}`);
    }
    case "text":
      return isText(pattern) || typeof pattern === "number" || typeof pattern === "bigint" ? undefined : never("text");
    case "formatted":
      return isText(pattern) || pattern instanceof Date ? undefined : never(`a ${shape.name}, written as text`);
    case "bytes": {
      const isWrongHex = typeof pattern === "string" && shape.encoding !== "base64" && !isHexOf(pattern, shape);
      return isText(pattern) && !isWrongHex ? undefined : never(`${shape.minLength} to ${shape.maxLength} bytes`);
    }
    case "account":
    case "contract":
      if (pattern instanceof RegExp || chain.requests.find(shape.kind === "account" ? "account" : "instance", pattern))
        return undefined;
      return shape.output && isJsonObject(pattern)
        ? within(pattern, shape.output, "")
        : never(`the address or name of an ${shape.kind === "account" ? "account" : "instance"}`);
    case "list":
      if (!Array.isArray(pattern) || pattern.length < shape.minLength || pattern.length > shape.maxLength) {
        return never(`a list of ${shape.minLength} to ${shape.maxLength} items`);
      }
      return first(pattern, (item, index) => within(item, shape.item, `[${index}]`));
    case "tuple":
      if (!Array.isArray(pattern) || pattern.length !== shape.items.length)
        return never(`a list of ${shape.items.length}`);
      return first(pattern, (item, index) => within(item, shape.items[index], `[${index}]`));
    case "oneOf": {
      const reasons = shape.options.map((option) => within(pattern, option, ""));
      return reasons.includes(undefined) ? undefined : reasons[0];
    }
    default: {
      if (!isJsonObject(pattern) || pattern instanceof Date || pattern instanceof RegExp) return never("an object");
      const members = Object.entries(pattern).filter(([, value]) => value !== undefined && value !== null);
      if (shape.kind === "variants" && members.length > 1) return never("one variant");
      return first(members, ([name, value]) => {
        if (shape.kind === "dictionary") return within(value, shape.value, `.${name}`);
        const known: readonly NamedShape[] = shape.kind === "record" ? shape.fields : shape.variants;
        const member = known.find((each) => each.name === name);
        if (member) return within(value, member.shape, `.${name}`);
        const names = known.map((each) => each.name);
        return `${path} has no ${shape.kind === "record" ? "field" : "variant"} ${quote(name)}.${suggest(name, names)}`;
      });
    }
  }
}

function first<Item>(items: readonly Item[], check: (item: Item, index: number) => string | undefined) {
  return items.map(check).find((reason) => reason !== undefined);
}

function isText(pattern: unknown): boolean {
  return typeof pattern === "string" || pattern instanceof RegExp;
}

function isHexOf(text: string, { minLength, maxLength }: { minLength: number; maxLength: number }): boolean {
  const length = text.replace(/^0x/i, "").length / 2;
  return HEX.test(text) && length >= minLength && length <= maxLength;
}
