import type { Json, JsonObject } from "../common/json.ts";
import { scenarioFields, type Fields } from "./fields.ts";
import type { Scenario } from "./scenario.ts";

const PATH_TYPES = ["module", "file", "text-file"];

/** A scenario's JSON for another folder. `move` gets each path in it, and gives the one to write in its place. */
export function withMovedPaths({ file, definition, steps }: Scenario, move: (path: string) => string): JsonObject {
  const fields = scenarioFields(definition);
  const moved = (object: Json, known: Fields): JsonObject =>
    Object.fromEntries(
      Object.entries(object as JsonObject).map(([name, value]) => [
        name,
        typeof value === "string" && PATH_TYPES.includes(known[name].type) ? move(value) : value,
      ]),
    );
  const { $schema, ...top } = moved(file.value, fields.file);
  return { ...top, steps: steps.map(({ index, kind }) => moved((top.steps as Json[])[index], fields.steps[kind])) };
}
