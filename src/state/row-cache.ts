import type { Row } from "./table.ts";

const ROW_OVERHEAD_BYTES = 300;
/** A sweep frees a little more than it must, so that sweeps are rare. */
const FILL_AFTER_SWEEP = 0.9;

/** Keeps count of the rows that came from an adapter, and picks those to forget: the oldest that have lain unused. */
export class RowCache {
  private rows: Row[] = [];
  private bytes = 0;

  constructor(private readonly limit: number) {}

  get isFull(): boolean {
    return this.bytes > this.limit;
  }

  add(row: Row, storedBytes: number): void {
    this.rows.push(row);
    this.weigh(row, storedBytes);
  }

  /** A decoded value takes about twice the space of its bytes. */
  weigh(row: Row, storedBytes: number): void {
    const weight = ROW_OVERHEAD_BYTES + 2 * storedBytes + (typeof row.key === "string" ? row.key.length : 0);
    this.bytes += weight - row.weight;
    row.weight = weight;
  }

  sweep(forget: (row: Row) => void): void {
    let swept = 0;
    while (this.bytes > FILL_AFTER_SWEEP * this.limit) {
      const row = this.rows[swept++];
      if (row.isUsed) {
        row.isUsed = false;
        this.rows.push(row);
      } else {
        this.bytes -= row.weight;
        forget(row);
      }
    }
    this.rows = this.rows.slice(swept);
  }
}
