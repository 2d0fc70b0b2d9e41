import { readFileSync } from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { load, PROMISES, RELEASES, THIS_CHECKOUT } from "./testing/release.ts";
import { commandsOf, namesOf, servedOf } from "./testing/surface.ts";

const ENTRY_FILES = { tollway: "index.ts", "tollway/node": "node.ts" };

/** Each check is also given promises that were never made, and must find those missing and no others. */
const PLANTED = {
  names: ["value tollway gone", "type tollway/node Gone", "member tollway Chain.gone", "member tollway Chain.world"],
  commands: ["command gone", "command db gone", "flag run --gone", "flag run --engine gone", "argument run 1"],
  routes: ["grpc /concordium.v2.Queries/GetGone", "route POST /control/gone", "route GET /gone"],
};

describe.each(RELEASES)("release %s", (release) => {
  const promised = readFileSync(path.join(PROMISES, release, "surface.txt"), "utf8")
    .trim()
    .split(/\r?\n/);
  const ofKinds = (...kinds) => promised.filter((line) => kinds.includes(line.split(" ")[0]));
  const missing = (lines, offered) => lines.filter((line) => !offered.includes(line));

  test("its entry points, values, types and members are still declared", () => {
    const lines = [...ofKinds("entry", "value", "type", "member"), ...PLANTED.names];
    expect(missing(lines, namesOf(THIS_CHECKOUT, promised))).toEqual(PLANTED.names);
  });

  test("its values are still exported when the code runs", async () => {
    for (const [, entry, name] of ofKinds("value").map((line) => line.split(" "))) {
      expect((await load(THIS_CHECKOUT, ENTRY_FILES[entry]))[name], `${entry} ${name}`).toBeDefined();
    }
  });

  test("its commands, arguments and flags are still taken", async () => {
    const lines = [...ofKinds("command", "argument", "flag"), ...PLANTED.commands];
    expect(missing(lines, await commandsOf(THIS_CHECKOUT))).toEqual(PLANTED.commands);
  });

  test("its routes and gRPC methods are still served", async () => {
    const lines = [...ofKinds("route", "grpc"), ...PLANTED.routes];
    expect(missing(lines, await servedOf(THIS_CHECKOUT, lines))).toEqual(PLANTED.routes);
  });
});
