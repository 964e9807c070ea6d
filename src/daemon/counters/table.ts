import { readSync, writeSync } from 'node:fs';
import { fixedMemfd, sealedMemfd } from '../../system/memfd';

/** A row starts with a u32 key and a u64 time, in microseconds of CLOCK_MONOTONIC. */
export const rowHeadSize = 12;

/** Rows of counters that rotate through a memfd. The row being counted is plain memory. */
export class CounterTable<Row extends Uint32Array | Int8Array = Uint32Array | Int8Array> {
  private readonly rowSize: number;
  private readonly slots: number;
  private descriptor: number | undefined;
  private key = 0;

  constructor(
    readonly row: Row,
    /** What a counter holds at the start of a row. */
    private readonly blank: number,
    private readonly size: number,
  ) {
    this.rowSize = rowHeadSize + row.byteLength;
    this.slots = Math.floor(size / this.rowSize);
    row.fill(blank);
  }

  /** Stores the row, unless it is blank, and starts the next. */
  rotate(): void {
    if (this.isBlank) return;
    try {
      this.descriptor ??= fixedMemfd('nsmd-counters', this.size);
      writeSync(this.descriptor, this.packRow(), 0, this.rowSize, this.position);
    } catch {
      // Short of memory or descriptors: polling matters more, and the row goes on counting.
      return;
    }
    this.key++;
    this.row.fill(this.blank);
  }

  /** A sealed copy for one reader, with the row being counted in its slot. The caller closes it. */
  snapshot(): number {
    const count = Math.min(this.key + (this.isBlank ? 0 : 1), this.slots);
    const rows = Buffer.alloc(count * this.rowSize);
    if (this.descriptor !== undefined) readSync(this.descriptor, rows, 0, rows.length, 0);
    if (!this.isBlank) rows.set(this.packRow(), this.position);
    return sealedMemfd('nsmd-counters', rows);
  }

  private get isBlank(): boolean {
    return this.row.every((counter) => counter === this.blank);
  }

  private get position(): number {
    return (this.key % this.slots) * this.rowSize;
  }

  /** In the host's byte order, with no padding. */
  private packRow(): Buffer {
    const time = BigUint64Array.of(process.hrtime.bigint() / 1000n);
    const parts = [Uint32Array.of(this.key), time, this.row];
    return Buffer.concat(parts.map(({ buffer }) => new Uint8Array(buffer)));
  }
}
