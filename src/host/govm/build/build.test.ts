import { afterEach, expect, test, vi } from "vitest";
import { buildGoSource } from "./build.ts";

afterEach(() => vi.unstubAllEnvs());

test("without Go, the message says what to install", () => {
  vi.stubEnv("PATH", import.meta.dirname);
  expect(() => buildGoSource("a.go", "package a")).toThrow("Install Go 1.24 or later");
});

test("a source past govm's limit is refused", () => {
  expect(() => buildGoSource("a.go", " ".repeat(2 ** 20 + 1))).toThrow("a.go: the source is larger than");
});
