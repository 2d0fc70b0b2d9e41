// The plugin has vitest run this before each test file.
import { afterAll, afterEach, beforeEach, inject } from "vitest";
import { TRACING } from "./chain/index.ts";
import { loadDemangler } from "./tools/demangle/local/index.ts";
import { Collector } from "./tools/vitest/local/collector.ts";
import { KEY, type WorkerSettings } from "./tools/vitest/local/protocol.ts";
import "./vitest.ts";

const collector = new Collector(inject(KEY as never) as WorkerSettings, await loadDemangler());
let fileMeta: object = {};

TRACING.onChain = (chain) => collector.watch(chain);
beforeEach(({ task }) => {
  fileMeta = task.file.meta;
  collector.startTest();
});
afterEach(({ task }) => {
  if (task.result?.state === "fail") collector.noteFailure(task.id);
});
// Vitest sends a file's metadata to the main process, from a fork and from a thread alike.
afterAll(() => void Object.assign(fileMeta, { [KEY]: collector.finish() }));
