// These packages ship no types.
declare module "@webassemblyjs/wasm-parser" {
  const parser: { decode(bytes: Uint8Array, options: object): import("./syntax-tree.ts").SyntaxNode };
  export default parser;
}

declare module "@webassemblyjs/ast" {
  type Node = import("./syntax-tree.ts").SyntaxNode;
  const ast: { traverse(tree: Node, visitors: Record<string, (path: { node: Node }) => void>): void };
  export default ast;
}

declare module "gecko-profiler-demangle/index_bg.js" {
  export function __wbg_set_wasm(exports: object): void;
  export function __wbindgen_init_externref_table(): void;
  export function demangle_any(name: string): string;
}
