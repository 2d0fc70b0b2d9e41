import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { readSettings } from "../home.ts";

export interface Started {
  /** The first that it printed. */
  readonly line: Promise<string>;
  readonly ended: Promise<unknown>;
  errors: string;
  stop(signal?: NodeJS.Signals): Promise<unknown>;
}

/** `command` is what follows `node`. */
export function start(command: readonly string[]): Started {
  const child = spawn(process.execPath, command, { stdio: ["pipe", "pipe", "pipe"] });
  const kill = (): boolean => child.kill("SIGKILL");
  process.once("exit", kill);
  const ended = once(child, "exit").finally(() => process.off("exit", kill));
  const line = Promise.race([once(createInterface(child.stdout), "line"), ended.then(() => [])]).then(([first]) => {
    if (first === undefined) throw new Error(`it did not start: ${started.errors}`);
    return first;
  });
  line.catch(() => {});
  const stop = (signal?: NodeJS.Signals): Promise<unknown> => {
    child.kill(signal);
    return ended;
  };
  const started: Started = { line, ended, errors: "", stop };
  child.stderr.on("data", (chunk) => (started.errors += chunk));
  return started;
}

/** An attempt that throws counts as not yet. */
export async function until<Value>(
  what: string,
  attempt: () => Value | Promise<Value>,
  seconds = 90,
): Promise<NonNullable<Value>> {
  let cause: unknown;
  for (const end = Date.now() + seconds * 1000; Date.now() < end; await sleep(50)) {
    try {
      const value = await attempt();
      if (value) return value;
    } catch (error) {
      cause = error;
    }
  }
  throw new Error(`waited ${seconds} s for ${what}`, { cause });
}

/** Asks the CometBFT of a replica's folder. */
export async function rpc<Result>(home: string, query: string): Promise<Result> {
  const reply = await fetch(`http://127.0.0.1:${readSettings(home).ports.rpc}/${query}`);
  const { result, error } = (await reply.json()) as { result: Result; error?: object };
  if (error) throw new Error(JSON.stringify(error));
  return result;
}

export async function metric(home: string, name: string): Promise<number> {
  const text = await (await fetch(`http://127.0.0.1:${readSettings(home).ports.metrics}/metrics`)).text();
  return Number(new RegExp(`^tollway_${name} (.*)$`, "m").exec(text)?.[1]);
}

export function exampleFile(name: string): Buffer {
  return readFileSync(new URL(`../../../../examples/${name}`, import.meta.url));
}
