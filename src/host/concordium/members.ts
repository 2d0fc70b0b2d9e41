import { InputError } from "../../common/errors.ts";
import { isJsonObject, type JsonObject } from "../../common/json.ts";
import { quote, suggest } from "../../common/text.ts";

/** @throws InputError unless the option is an object, with none but the `known` members if those are given. */
export function membersOf(option: unknown, path: string, known?: readonly string[]): Partial<JsonObject> {
  if (!isJsonObject(option))
    throw new InputError(`${path} must be an object${known ? ` with ${known.join(", ")}` : ""}`);
  const stray = known && Object.keys(option).find((name) => !known.includes(name));
  if (known && stray !== undefined)
    throw new InputError(`${path} has no field ${quote(stray)}.${suggest(stray, known)}`);
  return option;
}
