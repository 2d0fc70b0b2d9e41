import { InputError, type ErrorCode } from "../../common/errors.ts";
import { printable } from "../../common/text.ts";

export function isPostgresUrl(db: unknown): boolean {
  return typeof db === "string" && /^\s*postgres(ql)?:/i.test(db);
}

/** Names a database in a message. The password and the query, which may hold one too, are left out. */
export function labelOf(url: string): string {
  // In a URL that is not well formed, a part of the password may pass for the host or the path.
  if (!URL.canParse(url) || /[/?#].*@/s.test(url.slice(url.indexOf("//") + 2))) return "the PostgreSQL database";
  const { protocol, username, host, pathname } = new URL(url);
  return printable(`${protocol}//${username && `${username}@`}${host}${pathname}`);
}

export function checkUrl(url: string): void {
  if (typeof url === "string" && /^postgres(ql)?:\/\/[^/?#]*(\/[^@?#]*)?(\?[^#]*)?$/is.test(url)) {
    const authority = url.slice(url.indexOf("//") + 2).split(/[/?]/)[0];
    if (authority.includes("@") || !authority.includes(":") || !url.includes("@")) return;
  }
  const form = "postgres://user:password@host:port/database";
  throw new InputError(`a database is named by a URL such as ${form}. Percent-encode any / ? or # in the password`);
}

export function databaseError(url: string, problem: string, code: ErrorCode): InputError {
  return new InputError(`${labelOf(url)} ${problem}`, { code });
}
