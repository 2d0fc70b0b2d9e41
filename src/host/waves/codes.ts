/** The error codes of WEVM (100 to 308) and of the node that Tollway can give. */
export const CODE = {
  /** The node's, for an exception that has no code of its own. */
  unexpected: 2,
  invalidBytecode: 100,
  noConstructor: 101,
  instantiation: 105,
  noHeapBase: 106,
  noFunction: 107,
  argumentCount: 108,
  argumentValue: 109,
  deserialisation: 110,
  execution: 111,
  tooDeep: 112,
  nodeRefused: 203,
  exception: 300,
  utf8: 302,
  badResult: 303,
  base58: 304,
  conversion: 305,
  holderType: 306,
  addressVersion: 307,
  parse: 308,
  noBytecode: 401,
  badArgument: 502,
  badTransfer: 503,
} as const;

/** What it means when an import gives a contract one of these, which most contracts pass up as their own result. */
const MEANINGS: Readonly<Record<number, string>> = {
  [CODE.instantiation]: "a callee could not be instantiated",
  [CODE.noHeapBase]: "a callee has no __heap_base",
  [CODE.noFunction]: "a callee has no such function",
  [CODE.argumentCount]: "a callee takes another number of arguments",
  [CODE.argumentValue]: "an argument does not fit a callee's parameter",
  [CODE.deserialisation]: "a key that is missing or holds another type, or a malformed parameter list",
  [CODE.execution]: "a callee trapped or ran out of fuel",
  [CODE.tooDeep]: "calls between contracts are nested too deeply",
  [CODE.exception]: "an exception of the contract",
  [CODE.utf8]: "text that is not UTF-8",
  [CODE.badResult]: "a callee did not return one i32",
  [CODE.base58]: "text that is not Base58, or too long",
  [CODE.conversion]: "a number out of range",
  [CODE.holderType]: "an unknown type of holder",
  [CODE.addressVersion]: "an unknown version of address",
  [CODE.parse]: "text that does not parse",
};

export function describeResult(code: number): string {
  return `the contract returned ${code}${MEANINGS[code] ? `, the chain's code for: ${MEANINGS[code]}` : ""}`;
}

/** Thrown inside the host for what the chain answers with a code. It is no Error, which is slow to make. */
export class VmFailure {
  constructor(
    readonly code: number,
    readonly message = "",
  ) {}
}

/** A failure in the node. The contract sees 203 and runs on, but the transaction fails with this code. */
export class NodeFailure extends VmFailure {}
