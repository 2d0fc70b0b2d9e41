import { InputError } from "../common/errors.ts";
import { sha256Hex } from "../common/hash.ts";
import { checkNames } from "../common/options.ts";
import { quote } from "../common/text.ts";
import type { Chain } from "./chain.ts";
import { contractIn } from "./encoding.ts";
import type { MockSupport } from "./host.ts";
import { Mock, type MockHandlers, type MockOptions } from "./mocks.ts";

const OPTION_NAMES = ["module", "contract", "address"];

/** Gives the address of the instance, which it makes if there is none. */
export function installMock(chain: Chain, name: string, handlers: MockHandlers, options: MockOptions): string {
  const { world, host } = chain;
  const { names, repository } = world;
  const { mocks } = repository;
  if (!host.mockSupport) throw new InputError(`${chain.definition.name} has no mocks`);
  checkRequest(name, handlers, options);
  const known = names.find("instance", name) ?? host.parseAddress("instance", name);
  const existing = known !== undefined && repository.instance(known) ? known : undefined;
  if (existing !== undefined && Object.keys(options).length > 0) {
    throw new InputError(`${quote(name)} is an instance already, so its mock takes no options`);
  }
  const address = existing ?? createInstance(chain, host.mockSupport, name, { address: known, ...options });
  const hasCode =
    existing === undefined ? options.module !== undefined : (mocks.byAddress.get(address)?.hasCode ?? true);
  mocks.byAddress = new Map(mocks.byAddress).set(address, new Mock(name, handlers, hasCode));
  return address;
}

function checkRequest(name: string, handlers: MockHandlers, options: MockOptions): void {
  if (typeof name !== "string") throw new InputError("a mock must be given the name or address of an instance");
  const functions = typeof handlers === "object" && handlers !== null ? Object.values(handlers) : [handlers];
  if (functions.some((each) => typeof each !== "function")) {
    throw new InputError("a mock is a function, or an object with a function for each entrypoint");
  }
  checkNames(options, OPTION_NAMES, (option) => `${option} is not an option of mock`);
}

function createInstance(chain: Chain, mockSupport: MockSupport, name: string, options: MockOptions): string {
  const { names, repository } = chain.world;
  const owner = names.first("account");
  if (owner === undefined) throw new InputError("the chain has no account to own the mock. Give it one in `accounts`");
  const module = moduleFor(chain, mockSupport, options);
  const wanted = options.address ?? mockSupport.freeAddress?.(name) ?? chain.host.defaultAddress(`mock ${name}`);
  const address = chain.host.parseAddress("instance", wanted);
  if (address === undefined) throw new InputError(`${quote(String(options.address))} is no address of an instance`);
  if (repository.instance(address)) throw new InputError(`the address ${address} is taken`);
  const record = { module, owner, contract: contractIn(chain, module, options.contract) };
  repository.setInstance(address, record);
  mockSupport.createState?.(address, record);
  if (chain.host.parseAddress("instance", name) === undefined) names.bind("instance", name, address);
  return address;
}

function moduleFor({ world, requests }: Chain, mockSupport: MockSupport, { module, contract }: MockOptions): string {
  if (module !== undefined) {
    const hash = requests.resolve("module", module);
    if (!world.repository.modules.get(hash)) throw world.names.unknown("module", module);
    return hash;
  }
  const code = mockSupport.code(contract);
  const hash = sha256Hex(code);
  world.repository.modules.set(hash, { code });
  return hash;
}
