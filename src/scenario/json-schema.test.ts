import { expect, test } from "vitest";
import { BUILT_IN_CHAINS } from "../host/index.ts";
import { scenarioJsonSchema } from "./json-schema.ts";

// After a change to any chain's fields, `npm run schema` writes the file again.
test("the JSON Schema that is shipped has the fields that the reader takes", async () => {
  await expect(`${JSON.stringify(scenarioJsonSchema(BUILT_IN_CHAINS.all), null, 2)}\n`).toMatchFileSnapshot(
    "../../scenario.schema.json",
  );
});
