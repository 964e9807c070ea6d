/** Bytes that do not fit a layout, or a value that does not fit a field. */
export class WireError extends Error {
  private readonly path: string[] = [];

  constructor(private readonly problem: string) {
    super(problem);
  }

  /** Records the enclosing field, so that the message names where the problem is. */
  within(name: string): this {
    this.path.unshift(name);
    this.message = `${this.path.join('.')}: ${this.problem}`;
    return this;
  }
}

export class DecodeError extends WireError {
  override readonly name = 'DecodeError';
}

export class EncodeError extends WireError {
  override readonly name = 'EncodeError';
}

/** Every read of a message goes through `take`, the one bounds check. */
export class Reader {
  /**
   * `statedEnd` is where the sender says the data ends. Only fields of no fixed size go by it,
   * since real devices get it wrong for layouts that fit all the same.
   */
  constructor(
    readonly buffer: Buffer,
    public offset = 0,
    private readonly end = buffer.length,
    private readonly statedEnd = end,
  ) {}

  /** Claims the next `size` bytes and returns their offset. */
  take(size: number): number {
    const start = this.offset;
    if (size > this.end - start) {
      throw new DecodeError(`needs ${size} bytes, but ${Math.max(this.end - start, 0)} are left`);
    }
    this.offset += size;
    return start;
  }

  /** A reader confined to the next `size` bytes. */
  section(size: number): Reader {
    return new Reader(this.buffer, this.take(size), this.offset);
  }

  /** A reader of what is left, as far as the sender and the buffer agree. This one stays put. */
  rest(): Reader {
    return new Reader(this.buffer, this.offset, Math.min(this.end, this.statedEnd));
  }

  /** How many bytes the sender says are left. */
  get remaining(): number {
    return Math.max(this.statedEnd - this.offset, 0);
  }
}

export class Writer {
  buffer = Buffer.alloc(64);
  length = 0;

  /** Appends `size` zero bytes and returns their offset. It may replace `buffer`. */
  reserve(size: number): number {
    const start = this.length;
    this.length += size;
    if (this.length > this.buffer.length)
      this.buffer = Buffer.concat([this.buffer], this.length * 2);
    return start;
  }

  append(bytes: Uint8Array): void {
    const start = this.reserve(bytes.length);
    this.buffer.set(bytes, start);
  }

  finish(): Buffer {
    return this.buffer.subarray(0, this.length);
  }
}
