import { expect, test } from "vitest";
import { scenarioJsonSchema } from "./json-schema.ts";

// After a change to any chain's fields, `npm run schema` writes the file again.
test("the JSON Schema that is shipped has the fields that the reader takes", async () => {
  await expect(`${JSON.stringify(scenarioJsonSchema(), null, 2)}\n`).toMatchFileSnapshot("../../scenario.schema.json");
});
