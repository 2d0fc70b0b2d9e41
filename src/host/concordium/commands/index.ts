import type { CommandListing } from "../../../terminal/command.ts";

export const CONCORDIUM_COMMANDS = {
  test: { summary: "run the unit tests in a Concordium module", load: () => import("./test.ts") },
  import: { summary: "read a live Concordium instance into a file", load: () => import("./import.ts") },
} satisfies Record<string, CommandListing>;
