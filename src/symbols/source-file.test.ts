import { expect, test } from "vitest";
import { sourceFile } from "./source-file.ts";

const REGISTRY = "/home/ann/.cargo/registry/src/registry-1949cf8c6b5b557f";

test.each([
  ["/home/ann/token", "src", "lib.rs", "src/lib.rs", true],
  ["/home/ann/token-0.1.0", "", "src/lib.rs", "src/lib.rs", true],
  ["/home/ann/work", "crates/token/src", "lib.rs", "crates/token/src/lib.rs", true],
  ["/home/ann/library/token", "src", "lib.rs", "src/lib.rs", true],
  ["/home/ann/vendor/token", "src", "lib.rs", "src/lib.rs", true],
  ["/home/ann", "/srv/counter", "counter.c", "/srv/counter/counter.c", true],
  ["C:\\work\\token", "src", "lib.rs", "src/lib.rs", true],
  ["/home/ann/token", "/rustc/4d91de4e/library/core/src", "option.rs", "core/src/option.rs", false],
  ["/home/ann/token", `${REGISTRY}/fnv-1.0.7`, "lib.rs", "fnv-1.0.7/lib.rs", false],
  [`${REGISTRY}/fnv-1.0.7`, "", "lib.rs", "fnv-1.0.7/lib.rs", false],
  ["/home/ann/token", "vendor/fnv", "lib.rs", "fnv/lib.rs", false],
  ["/home/ann/counter", "/usr/lib/clang/14/include", "stdint.h", "clang/14/include/stdint.h", false],
])("compiled in %s, %s and %s are shown as %s, and are the contract's own: %s", (root, folder, file, name, isOwn) => {
  expect(sourceFile(root, folder, file)).toMatchObject({ name, isOwn });
});
