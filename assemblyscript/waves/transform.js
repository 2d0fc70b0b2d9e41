// Makes AssemblyScript's output fit WEVM, which has imports with several results, passes bytes as a pointer and a
// length, and gives a start function no fuel.

const START = "__waves_start";
/** The host puts arguments and results from here up to `memoryBase`, below all of the program's own data. */
const HOST_AREA = 16;

/** What an import gives after its error code. The bindings declare the code alone. */
const FURTHER_RESULTS = [
  [["i32"], /^env0\.(get_storage_bool|contains(_key)?|get_payments|parse_bool|\w+_equals|sig_verify)$/],
  [["i64"], /\.(get_(storage_int|balance|block_\w+|payments|payment_amount)|(parse|to)_int|(last_)?index_of)$/],
  [[], /\.(set_storage_\w+|call_\w+|transfer|burn|reissue|cancel_lease|require)$/],
  [["i32", "i32"], /./],
];

/** The imports of registers.ts, which become reads of globals. */
const REGISTERS = { first: "i32", second: "i32", wide: "i64", error: "i32" };

/** By the type of an exported function's parameter, the function that makes it from a pointer and a length. */
const READERS = { "~lib/string/String": "__waves_string", "~lib/typedarray/Uint8Array": "__waves_bytes" };
const READER_SOURCE = `
export function __waves_string(pointer: usize, length: usize): string {
  if (pointer + length > <usize>ASC_MEMORY_BASE) unreachable();
  return String.UTF8.decodeUnsafe(pointer, length);
}
export function __waves_bytes(pointer: usize, length: usize): Uint8Array {
  if (pointer + length > <usize>ASC_MEMORY_BASE) unreachable();
  const bytes = new Uint8Array(<i32>length);
  memory.copy(bytes.dataStart, pointer, length);
  return bytes;
}`;

export default class WavesTransform {
  afterParse(parser) {
    parser.parseFile(READER_SOURCE, "waves-arguments.ts", true);
  }

  afterCompile(module) {
    const { binaryen } = this;
    module.setFeatures(module.getFeatures() | binaryen.Features.Multivalue);
    for (const [name, type] of Object.entries(REGISTERS)) {
      module.addGlobal(register(name), binaryen[type], true, module[type].const(type === "i64" ? 0n : 0));
    }
    const functions = times(module.getNumFunctions(), (at) => binaryen.getFunctionInfo(module.getFunctionByIndex(at)));
    for (const each of functions) {
      if (each.module === "registers") this.defineRegister(module, each);
      else if (each.module === "env0" || each.module === "env1") this.wrapImport(module, each);
    }
    this.wrapExports(module);
    module.addGlobal("waves/heapBase", binaryen.i32, false, module.i32.const(HOST_AREA));
    module.addGlobalExport("waves/heapBase", "__heap_base");
  }

  defineRegister(module, { name, base, params, results }) {
    const body =
      base === "setError"
        ? module.global.set(register("error"), module.local.get(0, params))
        : module.global.get(register(base), results);
    module.removeFunction(name);
    module.addFunction(name, params, results, [], body);
  }

  /** The wrapper returns the error code, and leaves the other results in registers. */
  wrapImport(module, { name, module: from, base, params }) {
    const { binaryen } = this;
    const [further] = FURTHER_RESULTS.find(([, pattern]) => pattern.test(`${from}.${base}`));
    if (further.length === 0) return;
    const type = binaryen.createType(["i32", ...further].map((each) => binaryen[each]));
    const operands = binaryen.expandType(params).map((each, index) => module.local.get(index, each));
    const result = (index) => module.tuple.extract(module.local.get(operands.length, type), index);
    const targets = further[0] === "i64" ? ["wide"] : ["first", "second"];
    const body = [
      module.local.set(operands.length, module.call(`${name}!`, operands, type)),
      ...further.map((_, index) => module.global.set(register(targets[index]), result(index + 1))),
      result(0),
    ];
    module.removeFunction(name);
    module.addFunctionImport(`${name}!`, from, base, params, type);
    module.addFunction(name, params, binaryen.i32, [type], module.block(null, body, binaryen.i32));
  }

  wrapExports(module) {
    const { binaryen } = this;
    const exports = times(module.getNumExports(), (at) => binaryen.getExportInfo(module.getExportByIndex(at)));
    const internalNames = new Map(exports.map(({ name, value }) => [name, value]));
    for (const { name, value, kind } of exports) {
      module.removeExport(name);
      if (kind !== binaryen.ExternalFunction || name.startsWith("__waves_")) continue;
      this.addEntry(module, name, value, internalNames);
    }
  }

  /** An entry sets the program up, makes the arguments, and returns the first error, or else the function's result. */
  addEntry(module, name, target, internalNames) {
    const { i32, none, createType } = this.binaryen;
    const signature = this.program.instancesByName.get(target)?.signature;
    if (!signature || !["void", "i32"].includes(signature.returnType.toString())) {
      throw new Error(`the export ${name} must have no optional parameters, and return void or an i32 error code`);
    }
    const parameters = [];
    const next = (type) => module.local.get(parameters.push(type) - 1, type);
    const operands = signature.parameterTypes.map((type) => {
      const reader = READERS[type.toString()];
      if (reader) return module.call(internalNames.get(reader), [next(i32), next(i32)], i32);
      if (type.isBooleanValue) return module.i32.ne(next(i32), module.i32.const(0));
      if (["i32", "i64"].includes(type.toString())) return next(this.binaryen[type.toString()]);
      throw new Error(`the export ${name} takes a ${type}. Use i64, i32, bool, string or Uint8Array`);
    });
    const error = () => module.global.get(register("error"), i32);
    const start = internalNames.has(START) ? [module.call(internalNames.get(START), [], none)] : [];
    const run =
      signature.returnType.toString() === "void"
        ? [module.call(target, operands, none), error()]
        : [
            module.local.set(parameters.length, module.call(target, operands, i32)),
            module.select(error(), error(), module.local.get(parameters.length, i32)),
          ];
    module.addFunction(
      `waves/entry/${name}`,
      createType(parameters),
      i32,
      [i32],
      module.block(null, [...start, ...run], i32),
    );
    module.addFunctionExport(`waves/entry/${name}`, name);
  }
}

function register(name) {
  return `waves/register/${name}`;
}

function times(length, item) {
  return Array.from({ length }, (_, index) => item(index));
}
