import type { NamedShape, Shape } from "../chain/index.ts";

const sizes = new WeakMap<Shape, number>();
const NAME_CHARACTERS_PER_PART = 64;

/**
 * The parts and bytes of a shape's smallest value. It is Infinity for a shape with no value, such as a choice among
 * no variants.
 */
export function leastSize(shape: Shape): number {
  let size = sizes.get(shape);
  if (size === undefined) sizes.set(shape, (size = 1 + leastContent(shape)));
  return size;
}

/** What a member adds to an object. A long name counts, since every value repeats it. */
export function memberSize(member: NamedShape): number {
  return leastSize(member.shape) + Math.floor(member.name.length / NAME_CHARACTERS_PER_PART);
}

function leastContent(shape: Shape): number {
  switch (shape.kind) {
    case "bytes":
      return shape.minLength;
    case "list":
      return shape.minLength === 0 ? 0 : shape.minLength * leastSize(shape.item);
    case "tuple":
      return shape.items.reduce((sum, item) => sum + leastSize(item), 0);
    case "record":
      return shape.fields.reduce((sum, field) => sum + (field.optional ? 0 : memberSize(field)), 0);
    case "variants":
      return shape.variants.reduce((least, variant) => Math.min(least, memberSize(variant)), Infinity);
    case "oneOf":
      return shape.options.reduce((least, option) => Math.min(least, leastSize(option)), Infinity);
    default:
      return 0;
  }
}
