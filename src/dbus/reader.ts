import { elementOf, typeOf } from './signature';
import type { Type } from './signature';
import { dictionary, narrow, noDescriptor } from './values';

/** Reads values from one message, in either byte order. It throws rather than pass the end. */
export class Reader {
  at = 0;
  descriptors: readonly number[] = [];
  /** The descriptors that the values read so far refer to. */
  readonly seen: number[] = [];
  private readonly view: DataView;
  private readonly little: boolean;

  constructor(private readonly bytes: Buffer) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.little = bytes[0] !== 'B'.charCodeAt(0);
  }

  align(alignment: number): void {
    this.at += -this.at & (alignment - 1);
  }

  private take(size: number): number {
    if (this.at + size > this.bytes.length) throw new RangeError('A D-Bus message is cut short');
    this.at += size;
    return this.at - size;
  }

  byte(): number {
    return this.view.getUint8(this.take(1));
  }

  uint32(): number {
    this.align(4);
    return this.view.getUint32(this.take(4), this.little);
  }

  private text(size: number): string {
    const start = this.take(size + 1);
    return this.bytes.toString('utf8', start, start + size);
  }

  /** The content of a variant. */
  content(): unknown {
    return this.value(typeOf(this.text(this.byte())));
  }

  value(type: Type): unknown {
    const { view, little } = this;
    this.align(type.alignment);
    switch (type.code) {
      case 'y':
        return this.byte();
      case 'b':
        return this.uint32() !== 0;
      case 'n':
        return view.getInt16(this.take(2), little);
      case 'q':
        return view.getUint16(this.take(2), little);
      case 'i':
        return this.uint32() | 0;
      case 'u':
        return this.uint32();
      case 'x':
        return narrow(view.getBigInt64(this.take(8), little));
      case 't':
        return narrow(view.getBigUint64(this.take(8), little));
      case 'd':
        return view.getFloat64(this.take(8), little);
      case 'h': {
        const descriptor = this.descriptors[this.uint32()] ?? noDescriptor;
        this.seen.push(descriptor);
        return descriptor;
      }
      case 's':
      case 'o':
        return this.text(this.uint32());
      case 'g':
        return this.text(this.byte());
      case 'v': {
        const signature = this.text(this.byte());
        return { signature, value: this.value(typeOf(signature)) };
      }
      case 'a':
        return this.array(elementOf(type));
      default:
        return type.children.map((field) => this.value(field));
    }
  }

  private array(element: Type): unknown {
    const size = this.uint32();
    this.align(element.alignment);
    if (element.code === 'y') return new Uint8Array(this.bytes.subarray(this.take(size), this.at));
    const items: unknown[] = [];
    for (const end = this.at + size; this.at < end;) items.push(this.value(element));
    return element.code === '{' ? dictionary(element, items as [unknown, unknown][]) : items;
  }
}
