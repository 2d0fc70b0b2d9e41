import type { CommandListing } from "../../../terminal/command.ts";

export const GOVM_COMMANDS = {
  build: { summary: "compile a govm contract with the installed Go", load: () => import("./build.ts") },
} satisfies Record<string, CommandListing>;
