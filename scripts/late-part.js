// Importing the core is mostly parsing it, so what a first Concordium call does not need is kept in a file of its own:
// the other chains and the elliptic curves. Node reads that file when it is first needed. `createChain` cannot wait, so
// that is a `require`, which bundlers and browsers do not have. `#late` in package.json gives those a plain import.
//
// The file imports nothing, and is one function of the core's exports. A loader such as tsx makes its own copy of whatever
// is required, and a second copy of the core would have gas registers of its own.
import { readFileSync, writeFileSync } from "node:fs";
import path from "node:path";

const source = (name) => path.join(import.meta.dirname, "../src", name);
const CHAINS = ["govm", "ontology", "waves"];
const CURVES = ["bls12_381", "ed25519", "secp256k1"];
const [LOADER, PART, STAND_IN] = ["\0late-loader", "\0late-part", "\0late-chain:"];
const hostOf = (name) => source(`host/${name}/index.ts`);

/** The first is an entry point, which keeps the part and its loader from being dropped as unused. */
export const LATE = { entry: "\0late-entry", part: PART };

/** The bundler runs a module that is required, and not imported, only when that `require` is reached. */
const curveOf = (name) => `${name}: () => require("@noble/curves/${name.replace("_", "-")}.js").${name}`;

const MODULES = {
  [LATE.entry]: `export * from "${PART}"; export * from "${LOADER}";`,
  [LOADER]: `let exported, obtain;
    export function provideLatePart(given) { obtain ??= given; }
    export function lateExports() { return (exported ??= obtain()); }`,
  [PART]: `${CHAINS.map((name) => `import { ${name} } from ${JSON.stringify(hostOf(name))};`).join("\n")}
    export const LATE_PART = { ${CHAINS.join()}, ${CURVES.map(curveOf).join()} };`,
  [source("common/curves.ts")]: `import { lateExports } from "${LOADER}";
    ${CURVES.map((name) => `export const ${name} = () => lateExports().LATE_PART.${name}();`).join("\n")}`,
};

const standIn = (name) => `import { lateExports } from "${LOADER}";
  const real = () => lateExports().LATE_PART.${name};
  export const ${name} = {
    name: "${name}",
    isBuiltIn: true,
    get fields() { return real().fields; },
    createHost: (world, settings) => real().createHost(world, settings),
    recognises: (code) => real().recognises(code),
  };`;

export const latePart = {
  name: "late-part",
  resolveId(name, importer) {
    if (name.startsWith("\0late-")) return name;
    if (importer === PART && name.startsWith("@noble/"))
      return this.resolve(name, source("common/curves.ts"), { kind: "import-statement" });
    const chain = importer === source("host/index.ts") && CHAINS.find((each) => name === `./${each}/index.ts`);
    return chain ? STAND_IN + chain : undefined;
  },
  load: (id) => (id.startsWith(STAND_IN) ? standIn(id.slice(STAND_IN.length)) : MODULES[id]),
};

/** Turns the chunk `late` into that function, and has each chunk that uses the core import `#late`. */
export function detachLatePart(dir, chunks) {
  const inChunks = (name) => path.join(dir, "chunks", name);
  const late = chunks.find(({ fileName }) => fileName === "chunks/late.js");
  const { code, imported, exported } = asFunction(late.code, chunks);
  writeFileSync(inChunks("late-code.js"), code);

  const imports = imported.map((file, index) => `import * as part${index} from "${file}";\n`).join("");
  const start = `${imports}import { lateExports, provideLatePart } from "./core.js";\n`;
  const given = `[${imported.map((_, index) => `part${index}`).join(", ")}]`;
  writeFileSync(
    inChunks("late.js"),
    `${start}import run from "./late-code.js";\nprovideLatePart(() => run(${given}));\n` +
      `export const { ${exported.join(", ")} } = lateExports();\n`,
  );
  writeFileSync(
    inChunks("late-on-demand.js"),
    `${start}const load = (file) => process.getBuiltinModule("node:module").createRequire(import.meta.url)(file);\n` +
      `provideLatePart(() => load("./late-code.js").default(${given}));\n`,
  );
  for (const { fileName, imports } of chunks) {
    if (fileName === late.fileName || !imports.includes("chunks/core.js")) continue;
    const file = path.join(dir, fileName);
    writeFileSync(file, readFileSync(file, "utf8").replace(/\n\/\/# sourceMappingURL=.*\s*$|$/, '\nimport "#late";$&'));
  }
}

/** Keeps each line where it was, so that the chunk's source map still holds. */
function asFunction(chunk, chunks) {
  const pairs = (list) => list.split(",").map((item) => item.trim().split(" as "));
  const imported = [];
  let exported = [];
  const body = chunk
    .replace(/^import \{(.*)\} from "(.*)";$/gm, (_, list, file) => {
      requireConstant(
        pairs(list),
        chunks.find(({ fileName }) => fileName === path.posix.join("chunks", file)),
      );
      return `const { ${pairs(list)
        .map((names) => names.join(": "))
        .join(", ")} } = parts[${imported.push(file) - 1}];`;
    })
    .replace(/^export \{(.*)\};$/m, (_, list) => {
      exported = pairs(list).map((names) => names.at(-1));
      return `return { ${pairs(list)
        .map((names) => names.toReversed().join(": "))
        .join(", ")} }; }`;
    });
  if (exported.length === 0 || /^(import|export)\b/m.test(body)) throw new Error("the late chunk has a new form");
  return { code: `export default function (parts) { "use strict"; ${body}`, imported, exported };
}

/** The function copies what it is given, so it would miss a later change. */
function requireConstant(names, chunk) {
  const variables = new Set(Array.from(chunk?.code.matchAll(/^let ([\w$]+)/gm) ?? [], ([, name]) => name));
  const variable = names.find(([name]) => variables.has(name));
  if (variable) throw new Error(`the late part imports the variable ${variable[0]}. Export a function that reads it`);
}
