import { wholeNumber } from "../../chain/index.ts";
import { concatBytes, encodeUtf8 } from "../../common/bytes.ts";
import { InputError } from "../../common/errors.ts";
import { membersOf } from "../../common/options.ts";
import { quote, suggest } from "../../common/text.ts";
import { littleEndian } from "./binary.ts";

/** By tag. */
const ATTRIBUTES = [
  ...["firstName", "lastName", "sex", "dob", "countryOfResidence", "nationality", "idDocType", "idDocNo"],
  ...["idDocIssuer", "idDocIssuedAt", "idDocExpiresAt", "nationalIdNo", "taxIdNo", "lei", "legalName"],
  ...["legalCountry", "businessNumber", "registrationAuth"],
];
const LONGEST_ATTRIBUTE = 31;
const MOST_POLICIES = 255;
const NEVER = 2n ** 64n - 1n;

export const NO_POLICIES = readPolicies([], "");
export const DEFAULT_POLICIES = readPolicies([{}], "");

/**
 * The bytes that `get_policy_section` reads.
 * @throws InputError
 */
export function readPolicies(option: unknown, path: string): Uint8Array {
  if (!Array.isArray(option) || option.length > MOST_POLICIES) {
    throw new InputError(`${path} must be a list of at most ${MOST_POLICIES} policies`);
  }
  const policies = option.map((policy, index) => readPolicy(policy, `${path}[${index}]`));
  return concatBytes([
    littleEndian(option.length, 2),
    ...policies.flatMap((one) => [littleEndian(one.length, 2), one]),
  ]);
}

function readPolicy(option: unknown, path: string): Uint8Array {
  const given = membersOf(option, path, ["identityProvider", "createdAt", "validTo", "attributes"]);
  const items = new Map<number, Uint8Array>();
  for (const [name, value] of Object.entries(membersOf(given.attributes ?? {}, `${path}.attributes`))) {
    items.set(tagOf(name, path), attributeOf(value, `${path}.attributes.${name}`));
  }
  return concatBytes([
    littleEndian(wholeNumber(given.identityProvider ?? 0, `${path}.identityProvider`, 2n ** 32n - 1n), 4),
    littleEndian(given.createdAt === undefined ? 0 : monthStart(given.createdAt, 0, `${path}.createdAt`), 8),
    littleEndian(given.validTo === undefined ? NEVER : monthStart(given.validTo, 1, `${path}.validTo`), 8),
    littleEndian(items.size, 2),
    ...[...items]
      .sort(([left], [right]) => left - right)
      .map(([tag, value]) => Uint8Array.of(tag, value.length, ...value)),
  ]);
}

function tagOf(name: string, path: string): number {
  const tag = /^\d{1,3}$/.test(name) ? Number(name) : ATTRIBUTES.indexOf(name);
  if (tag >= 0 && tag <= 255) return tag;
  throw new InputError(`${path}: there is no attribute ${quote(name)}.${suggest(name, ATTRIBUTES)}`);
}

function attributeOf(value: unknown, path: string): Uint8Array {
  const bytes = typeof value === "string" ? encodeUtf8(value) : undefined;
  if (bytes && bytes.length <= LONGEST_ATTRIBUTE) return bytes;
  throw new InputError(`${path} must be text of at most ${LONGEST_ATTRIBUTE} bytes`);
}

function monthStart(month: unknown, monthsLater: number, path: string): number {
  const match = /^(\d{4})(0[1-9]|1[0-2])$/.exec(String(month));
  if (!match || Number(match[1]) < 1970) throw new InputError(`${path} must be a month from 1970 on, as in "203012"`);
  return Date.UTC(Number(match[1]), Number(match[2]) - 1 + monthsLater);
}
