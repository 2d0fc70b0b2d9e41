/** A file that the symbols name. */
export interface SourceFile {
  /** This is the path as the compiler saw it, with forward slashes. */
  readonly path: string;
  /** This is the path from the folder in which the compiler ran, or for a library from the library's own folder. */
  readonly name: string;
  /** It is false for a language's standard library and for dependencies. */
  readonly isOwn: boolean;
}

/** Toolchains and package managers keep source in these places. */
const LIBRARY_FOLDERS = [
  /(?:^|\/)library\/(?=(?:core|alloc|std|panic_\w+|compiler-builtins|stdarch|portable-simd|backtrace)\/)/,
  /^\/?vendor\//,
  /(?:^|\/)\.?cargo\/(?:registry\/src\/[^/]+|git\/checkouts)\//,
  /\/registry\/src\/[^/]+-[0-9a-f]{16}\//,
  /(?:^\/?crates|\/deps)\/(?=[\w-]+-\d+\.\d+\.\d+)/,
  /(?:^|\/)(?:rustc|rustlib|node_modules|pkg\/mod|tinygo|wasi-sysroot|wasi-libc)\//,
  /^\/usr\/(?:local\/)?(?:include|lib|go)\//,
  /(?:^|\/)(?=<)/,
];
const ABSOLUTE = /^(?:\/|[A-Za-z]:\/)/;

/** Each part is relative to the one before it, unless it is absolute. */
export function sourceFile(unitFolder: string, folder: string, name: string): SourceFile {
  const root = joined([unitFolder]);
  const isRooted = root !== "" && `${joined([folder, name])}/`.startsWith(`${root}/`);
  // A build that renames its folders leaves paths that look relative, but are not.
  const isWhole = isRooted || LIBRARY_FOLDERS.some((pattern) => pattern.test(joined([folder, name])));
  const path = joined(isWhole ? [folder, name] : [root, folder, name]);
  const library = LIBRARY_FOLDERS.map((pattern) => pattern.exec(path)).find((match) => match !== null);
  if (library) return { path, name: path.slice(library.index + library[0].length), isOwn: false };
  return { path, name: root !== "" && path.startsWith(`${root}/`) ? path.slice(root.length + 1) : path, isOwn: true };
}

function joined(parts: readonly string[]): string {
  const slashed = parts.map((part) => part.replaceAll("\\", "/")).filter((part) => part !== "");
  const path = slashed.reduce((above, part) => (ABSOLUTE.test(part) || above === "" ? part : `${above}/${part}`), "");
  return path
    .split("/")
    .filter((part, at) => part !== "." && (part !== "" || at === 0))
    .join("/");
}
