import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import pg from "pg";

export const PASSWORD = "s3cret-word";
const DEBIAN = "/usr/lib/postgresql";

function program(name: string) {
  const [newest] = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => Number(b) - Number(a)) : [];
  return newest ? path.join(DEBIAN, newest, "bin", name) : name;
}

/** PostgreSQL refuses to run as root. */
function ordinaryUser(): { uid?: number; gid?: number } {
  const id = (flag: string) => Number(execFileSync("id", [flag, "nobody"]));
  return process.getuid?.() === 0 ? { uid: id("-u"), gid: id("-g") } : {};
}

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}

/** Starts a PostgreSQL of its own, with the default settings, in a scratch folder and on loopback. */
export async function startPostgres(parent = tmpdir()) {
  const [folder, user, port] = [mkdtempSync(path.join(parent, "tollway-postgres-")), ordinaryUser(), await freePort()];
  if (user.uid && user.gid) chownSync(folder, user.uid, user.gid);
  const run = (name: string, ...words: string[]) =>
    execFileSync(program(name), words, { ...user, cwd: folder, stdio: "pipe" });
  const control = (...words: string[]) => run("pg_ctl", "-D", "data", "-l", "log", "-w", ...words);
  const urlOf = (database: string) => `postgres://tollway:${PASSWORD}@127.0.0.1:${port}/${database}`;
  writeFileSync(path.join(folder, "password"), PASSWORD, { mode: 0o644 });
  run("initdb", "-D", "data", "-U", "tollway", "--pwfile=password", "-A", "scram-sha-256", "--no-sync", "--no-locale");
  let databases = 0;
  const server = {
    folder,
    port,
    start: () => control("-o", `-p ${port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=`, "start"),
    stop: () => control("-m", "immediate", "stop"),
    /** Sends SIGKILL to the server and to each of its processes. */
    async kill() {
      const lockFile = path.join(folder, "data", "postmaster.pid");
      const id = parseInt(readFileSync(lockFile, "utf8"));
      process.kill(id, "SIGSTOP");
      const ids = [id, ...childrenOf(id)];
      for (const each of ids) if (isRunning(each)) process.kill(each, "SIGKILL");
      while (ids.some(isRunning)) await sleep(10);
      // Where nothing reaps orphans, the dead server would still seem to hold its lock.
      rmSync(lockFile);
    },
    async query(url: string, text: string) {
      const client = new pg.Client(url);
      await client.connect();
      return (await client.query(text).finally(() => client.end())).rows;
    },
    /** Returns the URL of an empty database. */
    async newDatabase() {
      const name = `store${databases++}`;
      await server.query(urlOf("postgres"), `CREATE DATABASE ${name}`);
      return urlOf(name);
    },
    remove() {
      if (existsSync(path.join(folder, "data", "postmaster.pid"))) server.stop();
      rmSync(folder, { recursive: true });
    },
  };
  server.start();
  return server;
}

function statusOf(id: number): { state: string; parent?: number } {
  try {
    const [state, parent] = readFileSync(`/proc/${id}/stat`, "utf8")
      .replace(/^.*\) /s, "")
      .split(" ");
    return { state, parent: Number(parent) };
  } catch {
    return { state: "Z" };
  }
}

const isRunning = (id: number) => statusOf(id).state !== "Z";
const childrenOf = (id: number) =>
  readdirSync("/proc")
    .map(Number)
    .filter((each) => each && statusOf(each).parent === id);
