import type { ChainDefinition } from "../../chain/index.ts";
import { InputError, messageOf } from "../../common/errors.ts";
import { isJsonObject, parseJson } from "../../common/json.ts";
import { grouped } from "../../common/text.ts";
import { dataFromFile, MAX_FILE_BYTES, moduleFromFile } from "../../files/index.ts";
import { BUILT_IN_CHAINS } from "../../host/index.ts";
import { createDemangler, keepName } from "../../tools/demangle/index.ts";
import { checkModule, plainProgram, type Settings } from "../../tools/modules/check/index.ts";
import { EXAMPLES, type Example } from "../examples.ts";
import { Session } from "../session.ts";
import { CallForm } from "./call-form.ts";
import { byId, element } from "./elements.ts";
import { Output } from "./output.ts";

interface Upload {
  readonly name: string;
  readonly code: Uint8Array;
  readonly abi: Uint8Array | undefined;
}

const ABI_FILE = /\.(json|bin|abi|schema)$|schema\.b64$/i;
const NO_CHAIN =
  "This module fits no one chain. Choose a chain to call it. Its code is shown under the standard schedule.";

const demangle = await fetchFile("demangler.wasm")
  .then(createDemangler)
  .catch(() => keepName);
const output = new Output(demangle);
const form = new CallForm((title, receipt) => output.addReceipt(title, receipt));
const picker = byId<HTMLInputElement>("files");
let session: Session | undefined;
let latest: Upload | undefined;

picker.onchange = () => {
  take([...(picker.files ?? [])]);
  picker.value = "";
};
byId("chain").onchange = byId("settings").onchange = () => {
  form.offer((session = undefined));
  void reporting(() => latest && load(latest));
};
document.ondragover = document.ondragleave = (event) => {
  event.preventDefault();
  document.body.classList.toggle("dragging", event.type === "dragover");
};
document.ondrop = (event) => {
  event.preventDefault();
  document.body.classList.remove("dragging");
  take([...(event.dataTransfer?.files ?? [])]);
};
byId("examples")
  .querySelectorAll("button")
  .forEach((button, at) => (button.onclick = () => void reporting(() => openExample(EXAMPLES[at]))));
say(["label", "Modules of one chain stay together, and can call each other."]);

async function fetchFile(name: string): Promise<Uint8Array> {
  const response = await fetch(name);
  if (!response.ok) throw new InputError(`the playground's server has no ${name}`);
  return new Uint8Array(await response.arrayBuffer());
}

/** Starts a fresh chain with an instance of the example, and leaves a call ready to send. */
async function openExample({ chain, name, module, abi, initArgs, entry, args }: Example): Promise<void> {
  const code = await fetchFile(`examples/${module}`);
  latest = { name, code, abi: abi === undefined ? undefined : await fetchFile(`examples/${abi}`) };
  byId<HTMLSelectElement>("chain").value = byId<HTMLInputElement>("settings").value = "";
  session = undefined;
  load(latest, BUILT_IN_CHAINS.named(chain));
  form.fill(initArgs);
  form.send("call");
  form.offer(session, (target) => target.entry === entry);
  form.fill(args);
  output.show("code");
}

function say(...lines: (readonly [tone: string, text: string])[]): void {
  byId("status").replaceChildren(...lines.map(([tone, text]) => element("p", tone, text)));
}

async function reporting(work: () => unknown): Promise<void> {
  try {
    await work();
  } catch (error) {
    say(["bad", messageOf(error)]);
  }
}

function take(files: readonly File[]): void {
  if (files.length > 0) void reporting(async () => load((latest = await readUpload(files))));
}

async function readUpload(files: readonly File[]): Promise<Upload> {
  const abi = files.length > 1 ? files.find(({ name }) => ABI_FILE.test(name)) : undefined;
  const [module, ...others] = files.filter((file) => file !== abi);
  if (others.length > 0)
    throw new InputError("Give one module at a time, with at most one .json or .bin file as its ABI.");
  const code = await moduleFromFile(module.name, await bytesOf(module));
  return { name: module.name.split(".")[0] || "module", code, abi: abi && dataFromFile(await bytesOf(abi)) };
}

async function bytesOf(file: File): Promise<Uint8Array> {
  if (file.size > MAX_FILE_BYTES)
    throw new InputError(`${file.name} is larger than the limit of ${MAX_FILE_BYTES / 2 ** 20} MiB`);
  return new Uint8Array(await file.arrayBuffer());
}

function load({ name, code, abi }: Upload, definition = chainFor(code)): void {
  const settings = readSettings();
  if (!definition) {
    output.setProgram(plainProgram(code));
    return say(["warning", NO_CHAIN]);
  }
  if (session?.chain.definition !== definition) {
    form.offer((session = new Session(definition, settings)));
    output.clear();
  }
  const receipt = session.deploy(name, code, abi);
  const { outcome, module, warnings, message = outcome } = receipt;
  output.addReceipt(`deploy ${name}`, receipt);
  if (module === undefined) {
    const { problems } = checkModule(definition, { definition, code, abi, settings }, demangle);
    const reasons = problems.length > 0 ? problems.map((each) => `${each.message}. ${each.remedy}`) : [message];
    return say(["bad", `${definition.name} refuses ${name}.`], ...reasons.map((text) => ["", text] as const));
  }
  say(
    ["good", `Deployed ${name} on ${definition.name}: ${grouped(code.length)} bytes.`],
    ...warnings.map((text) => ["warning", text] as const),
  );
  output.setProgram(session.chain.host.program(module));
  form.offer(session, (target) => target.module === module);
}

function chainFor(code: Uint8Array): ChainDefinition | undefined {
  const chosen = byId<HTMLSelectElement>("chain").value;
  if (chosen !== "") return BUILT_IN_CHAINS.named(chosen);
  const found = BUILT_IN_CHAINS.recognising(code);
  return found.length === 1 ? found[0] : undefined;
}

function readSettings(): Settings {
  const settings = parseJson(byId<HTMLInputElement>("settings").value.trim() || "{}", { relaxed: true });
  if (isJsonObject(settings)) return settings;
  throw new InputError('The options must be an object, such as {"protocol": 6}');
}
