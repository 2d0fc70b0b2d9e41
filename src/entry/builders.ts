import { existsSync, statSync } from "node:fs";
import path from "node:path";
import { InputError } from "../common/errors.ts";
import { checkNames } from "../common/options.ts";
import { printable } from "../common/text.ts";
import { concordiumBuilder } from "../host/concordium/build/index.ts";
import { govmBuilder } from "../host/govm/build/index.ts";
import { ontologyBuilder } from "../host/ontology/build/index.ts";
import { wavesBuilder } from "../host/waves/build/index.ts";
import type { Builder } from "../tools/modules/build/index.ts";
import { checkModule } from "../tools/modules/check/index.ts";
import type { BuildOptions, BuiltContract } from "./build.ts";

const BUILDERS = [concordiumBuilder, wavesBuilder, ontologyBuilder, govmBuilder];
const KINDS = "Give a Cargo.toml for Concordium, FILE.ts for Waves, FILE.c for Ontology or FILE.go for govm";

export interface Source {
  readonly file: string;
  readonly builder: Builder;
  /** Where the module goes, unless the user says otherwise. */
  readonly output: string;
}

/** A folder stands for the one source in it that is named as in a starter. */
export function findSource(given: string): Source {
  if (typeof given !== "string") throw new InputError(`the source must be a path. ${KINDS}`);
  if (!existsSync(given)) throw new InputError(printable(`there is no file or folder ${given}`));
  const file = statSync(given).isDirectory() ? sourceIn(given) : given;
  const builder = builderOf(file);
  if (!builder) throw new InputError(printable(`${file} is not a contract's source. ${KINDS}`));
  const { dir, name } = path.parse(file);
  return { file, builder, output: path.format({ dir, base: builder.output ?? `${name}.wasm` }) };
}

export function builderOf(file: string): Builder | undefined {
  return BUILDERS.find(({ source }) => path.extname(source) === path.extname(file).toLowerCase());
}

export function build({ file, builder }: Source, options: BuildOptions): BuiltContract {
  checkNames(options, ["legacy", "compilerFlags"], (name) => `a build has no option ${name}`);
  const { legacy = false, compilerFlags = [] } = options;
  if (!Array.isArray(compilerFlags)) throw new InputError("compilerFlags must be a list of words");
  const { chain: definition, hasLegacy } = builder;
  if (legacy && !hasLegacy) throw new InputError(`${definition.name} has no earlier interface. Leave out --legacy`);
  const { warnings = [], ...built } = builder.build({ file, legacy, compilerFlags });
  const verdict = checkModule(definition, { definition, code: built.code });
  const refusals = verdict.problems.map(({ message }) => `the chain would refuse the module: ${message}`);
  return { chain: definition.name, ...built, warnings: [...warnings, ...refusals, ...verdict.warnings] };
}

function sourceIn(folder: string): string {
  const found = BUILDERS.map(({ source }) => path.join(folder, source)).filter((file) => existsSync(file));
  if (found.length === 1) return found[0];
  const what = found.length === 0 ? `none of ${BUILDERS.map(({ source }) => source).join(", ")}` : "several contracts";
  throw new InputError(printable(`the folder ${path.resolve(folder)} has ${what}. ${KINDS}`));
}
