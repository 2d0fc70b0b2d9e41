const word = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotate = (value: bigint, bits: bigint): bigint => word((value << bits) | (value >> (64n - bits)));

const PCG_MULTIPLIER = 6364136223846793005n;
const PCG_INCREMENT = 11634580027462260723n;

/**
 * The bytes that `SmallRng` of Rust's rand 0.8 gives on a 64-bit machine, so that a seed means the same here as in
 * cargo-concordium: xoshiro256++, seeded through PCG32.
 */
export class SmallRng {
  private readonly state = [0n, 0n, 0n, 0n];

  constructor(seed: bigint) {
    let counter = seed;
    for (let half = 0; half < 8; half++) {
      counter = word(counter * PCG_MULTIPLIER + PCG_INCREMENT);
      const mixed = BigInt.asUintN(32, ((counter >> 18n) ^ counter) >> 27n);
      const rotated = BigInt.asUintN(32, ((mixed << 32n) | mixed) >> (counter >> 59n));
      this.state[half >> 1] |= rotated << BigInt(32 * (half & 1));
    }
  }

  bytes(length: number): Uint8Array {
    const view = new DataView(new ArrayBuffer(length + 8));
    for (let at = 0; at < length; at += 8) {
      // A rest that fits in 32 bits is taken from the upper half.
      view.setBigUint64(at, length - at <= 4 ? this.next() >> 32n : this.next(), true);
    }
    return new Uint8Array(view.buffer, 0, length);
  }

  private next(): bigint {
    const { state } = this;
    const result = word(rotate(word(state[0] + state[3]), 23n) + state[0]);
    const shifted = word(state[1] << 17n);
    state[2] ^= state[0];
    state[3] ^= state[1];
    state[1] ^= state[2];
    state[0] ^= state[3];
    state[2] ^= shifted;
    state[3] = rotate(state[3], 45n);
    return result;
  }
}
