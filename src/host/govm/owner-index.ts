import type { Table } from "../../state/index.ts";

const SERIAL_DIGITS = 14;
/** Where the path to an object is cut into levels. The last level holds the serial's last digit, and the id. */
const CUTS = [0, 8, 10, 12, 13, Infinity];

/**
 * Finds an owner's oldest object in a fixed number of reads, however many there are. Each owner has a tree over the hex
 * digits of the objects' serial numbers, and each row lists the children of one node in order.
 */
export class OwnerIndex {
  constructor(private readonly nodes: Table<readonly string[]>) {}

  oldest(owner: string): string | undefined {
    let path = "";
    for (let level = 1; level < CUTS.length; level++) {
      const children = this.nodes.get(owner + path);
      if (!children) return undefined;
      path += children[0];
    }
    return path.slice(SERIAL_DIGITS);
  }

  add(owner: string, serial: number, id: string): void {
    for (const [node, child] of upwards(owner, serial, id)) {
      const children = this.nodes.get(node);
      this.nodes.set(node, [...(children ?? []), child].sort());
      if (children) return;
    }
  }

  remove(owner: string, serial: number, id: string): void {
    for (const [node, child] of upwards(owner, serial, id)) {
      const others = (this.nodes.get(node) ?? []).filter((each) => each !== child);
      if (others.length > 0) return this.nodes.set(node, others);
      this.nodes.delete(node);
    }
  }
}

function* upwards(owner: string, serial: number, id: string): Generator<[node: string, child: string]> {
  const path = serial.toString(16).padStart(SERIAL_DIGITS, "0") + id;
  for (let level = CUTS.length - 2; level >= 0; level--) {
    yield [owner + path.slice(0, CUTS[level]), path.slice(CUTS[level], CUTS[level + 1])];
  }
}
