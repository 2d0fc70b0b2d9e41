import { execFileSync } from "node:child_process";
import path from "node:path";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { TOLLWAY } from "../../cli/testing/tollway.ts";
import { freshFolders } from "../../state/disk/testing/folders.ts";
import { findCometbft } from "./cometbft.ts";
import { metric, start, until } from "./testing/processes.ts";

const fresh = freshFolders();
beforeAll(() => findCometbft(() => {}), 900_000);

test("a network stops though a replica hangs, and is ready again only when that one has caught up", async () => {
  const dir = fresh();
  const heightOf = (index) => metric(path.join(dir, `replica-${index}`), "height");
  // `ps` may spoil the accent that comes before this part of the path.
  const mark = dir.slice(dir.lastIndexOf(" "));
  const isRunning = () => execFileSync("ps", ["-Aww", "-o", "args"], { encoding: "utf8" }).includes(mark);
  const launch = async () => {
    const network = start([...TOLLWAY, "network", "--dir", dir, "--json", "--idle-interval=0"]);
    onTestFinished(() => network.stop());
    return { network, ...JSON.parse(await network.line) };
  };
  const { network, nodes } = await launch();
  process.kill(nodes[3].pid, "SIGSTOP");
  const height = (await heightOf(0)) + 6;
  await until("the others to go on", async () => (await heightOf(0)) >= height);
  expect(isRunning()).toBe(true);
  expect(await network.stop()).toEqual([0, null]);
  await until("all processes to end", () => !isRunning(), 10);
  await launch();
  expect(await heightOf(3)).toBeGreaterThan(height);
}, 180_000);
