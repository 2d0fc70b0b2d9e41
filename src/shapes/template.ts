import type { BytesShape, ListShape, Shape } from "../chain/index.ts";
import type { Json } from "../common/json.ts";

const ONE_OF = "<one of>";

/**
 * A value of the shape with a placeholder such as `"<U64>"` wherever the user must choose. It holds a module's names
 * as they are, so its text goes through `printable` on the way to a terminal.
 */
export function parameterTemplate(shape: Shape): Json {
  switch (shape.kind) {
    case "any":
      return "<any value>";
    case "boolean":
      return "<true or false>";
    case "constant":
      return shape.value;
    case "integer":
      return `<${shape.name}>`;
    case "text":
      return "<text>";
    case "bytes":
      return bytesPlaceholder(shape);
    case "formatted":
      return `<${shape.name}, such as ${shape.examples[0]}>`;
    case "account":
      return "<account address or name>";
    case "contract":
      return "<contract address or name>";
    case "list":
      return listTemplate(shape);
    case "tuple":
      return shape.items.map(parameterTemplate);
    case "record":
      return Object.fromEntries(shape.fields.map((field) => [field.name, parameterTemplate(field.shape)]));
    case "dictionary":
      return { "<key>": parameterTemplate(shape.value) };
    case "variants":
      return choice(shape.variants.map((variant) => ({ [variant.name]: parameterTemplate(variant.shape) })));
    case "oneOf":
      return choice(shape.options.map(parameterTemplate));
  }
}

function choice(options: Json[]): Json {
  return options.length === 1 ? options[0] : { [ONE_OF]: options };
}

function bytesPlaceholder({ minLength, maxLength, encoding = "hex" }: BytesShape): string {
  return minLength === maxLength ? `<${minLength}-byte ${encoding}>` : `<${encoding}>`;
}

/** One item stands for all, or nested arrays would grow the template exponentially. */
function listTemplate({ item, minLength, maxLength }: ListShape): Json[] {
  if (maxLength === 0) return [];
  const first = parameterTemplate(item);
  if (minLength <= 1) return [first];
  return [first, `<${minLength === maxLength ? "" : "at least "}${minLength} items in all>`];
}
