import { withPlace } from "../common/errors.ts";
import { printable } from "../common/text.ts";

/** Puts a file's name before the message of an InputError. */
export function within<Value>(name: string, work: () => Value): Value {
  try {
    return work();
  } catch (error) {
    throw withPlace(printable(name), error);
  }
}
