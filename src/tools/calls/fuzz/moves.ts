import type { ContractDescription, Shape } from "../../../chain/index.ts";
import { toHex } from "../../../common/bytes.ts";
import { randomValue, type Random } from "../../../shapes/index.ts";
import { MODULE_NAME, SENDERS, type Move } from "./target.ts";

const AMOUNTS = ["1", "2", "1000", "1000000", "1000000000000"];
const RAW_LENGTHS = [0, 0, 0, 1, 2, 4, 8, 9, 16, 32, 33, 64];
const RAW_BYTES = [0, 0, 0, 1, 1, 2, 0x7f, 0x80, 0xff];

function instanceName({ name }: ContractDescription): string {
  return name === undefined || SENDERS.includes(name) ? `${name ?? "the"}-contract` : name;
}

/** Makes random steps for the contracts of one chain. */
export class MoveMaker {
  /** Those that have an instance. */
  readonly live: ContractDescription[] = [];

  constructor(private readonly random: Random) {}

  init(contract: ContractDescription): Move {
    const move = { init: MODULE_NAME, contract: contract.name, as: instanceName(contract) };
    return { ...move, ...this.inputs(contract.initParameter) };
  }

  call(): Move {
    const contract = this.random.pick(this.live);
    const entrypoint = this.random.pick(contract.entrypoints.length > 0 ? contract.entrypoints : [{ name: "" }]);
    return { call: instanceName(contract), entry: entrypoint.name, ...this.inputs(entrypoint.parameter) };
  }

  /** The first account sends most, since it is often the only one that a contract lets in. */
  private inputs(shape: Shape | undefined): Pick<Move, "sender" | "amount" | "args" | "argsHex"> {
    const { random } = this;
    return {
      sender: random.oneIn(2) ? undefined : random.pick(SENDERS),
      amount: random.oneIn(8) ? random.pick(AMOUNTS) : undefined,
      args: shape && randomValue(shape, random, { accounts: SENDERS, contracts: this.live.map(instanceName) }),
      argsHex: shape ? undefined : this.rawParameter(),
    };
  }

  private rawParameter(): string | undefined {
    const { random } = this;
    const byte = (): number => (random.oneIn(3) ? random.below(256) : random.pick(RAW_BYTES));
    return toHex(Uint8Array.from({ length: random.pick(RAW_LENGTHS) }, byte)) || undefined;
  }
}
