// How native contracts write their arguments and numbers (`native/utils/serialization.go`).
import { toHex } from "../../../common/bytes.ts";
import { trap } from "../../../machine/index.ts";
import { encodeCount, findPrefixed, fromLittleEndian, littleEndian } from "../abi/binary.ts";
import { ADDRESS_BYTES } from "../address.ts";

/** Reads fields that each begin with their length. Bytes after the last are ignored, as on the node. */
export class NativeArguments {
  constructor(
    private readonly source: Uint8Array,
    private position = 0,
  ) {}

  bytes(): Uint8Array {
    const found = findPrefixed(this.source, this.position) ?? trap("the input of a native contract ends too soon");
    const { start, end } = found;
    if (start - this.position !== encodeCount(end - start).length) {
      trap("a length in the input of a native contract is not in its shortest form");
    }
    this.position = end;
    return this.source.subarray(start, end);
  }

  address(): string {
    const bytes = this.bytes();
    return bytes.length === ADDRESS_BYTES ? toHex(bytes) : trap(`an address must have ${ADDRESS_BYTES} bytes`);
  }

  /** The node keeps the low 64 bits of a longer number (`DecodeVarUint`). */
  uint64(): bigint {
    return fromLittleEndian(this.naturalBytes().subarray(0, 8));
  }

  /** A number beyond 128 bits comes out as 2^128, which is as surely over any supply. */
  natural(): bigint {
    const bytes = this.naturalBytes();
    return bytes.subarray(16).some((byte) => byte !== 0) ? 1n << 128n : fromLittleEndian(bytes.subarray(0, 16));
  }

  private naturalBytes(): Uint8Array {
    const bytes = this.bytes();
    return (bytes.at(-1) ?? 0) < 0x80 ? bytes : trap("a native contract takes no negative number");
  }
}

/** Little-endian, in the fewest bytes that leave the sign bit clear (`BigIntToNeoBytes`). */
export function encodeNatural(value: bigint): Uint8Array {
  return littleEndian(value, value === 0n ? 0 : Math.floor(value.toString(2).length / 8) + 1);
}
