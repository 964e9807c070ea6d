import { elementOf, typeOf } from './signature';
import type { Type, Variant } from './signature';
import { entriesOf } from './values';

const viewOf = (bytes: Buffer): DataView => new DataView(bytes.buffer, bytes.byteOffset);

/** Appends checked values (see values.ts) to a growing buffer, in little-endian wire format. */
export class Writer {
  bytes: Buffer;
  length = 0;
  /** Where the current message starts; alignment counts from there. */
  origin = 0;
  /** The descriptors that the current message refers to. */
  readonly descriptors: number[] = [];
  private view: DataView;

  constructor(capacity: number) {
    this.bytes = Buffer.allocUnsafeSlow(capacity);
    this.view = viewOf(this.bytes);
  }

  resize(capacity: number): void {
    const bytes = Buffer.allocUnsafeSlow(capacity);
    this.bytes.copy(bytes, 0, 0, this.length);
    this.bytes = bytes;
    this.view = viewOf(bytes);
  }

  /** Makes room, which may replace `bytes` and `view`, and gives its offset. */
  private claim(size: number): number {
    const at = this.length;
    if (at + size > this.bytes.length) this.resize(Math.max(at + size, this.bytes.length * 2));
    this.length += size;
    return at;
  }

  align(alignment: number): void {
    const padding = (this.origin - this.length) & (alignment - 1);
    for (let at = this.claim(padding); at < this.length; at++) this.bytes[at] = 0;
  }

  raw(bytes: Uint8Array): void {
    const at = this.claim(bytes.length);
    this.bytes.set(bytes, at);
  }

  /** A copy of what has been written from `start` on. */
  copyFrom(start: number): Uint8Array {
    return new Uint8Array(this.bytes.subarray(start, this.length));
  }

  byte(value: number): void {
    const at = this.claim(1);
    this.bytes[at] = value;
  }

  uint32(value: number): void {
    this.align(4);
    this.patch(this.claim(4), value);
  }

  patch(at: number, value: number): void {
    this.view.setUint32(at, value, true);
  }

  string(text: string): void {
    const size = Buffer.byteLength(text);
    this.uint32(size);
    this.terminated(text, size);
  }

  signature(text: string): void {
    this.byte(text.length);
    this.terminated(text, text.length);
  }

  private terminated(text: string, size: number): void {
    const at = this.claim(size + 1);
    this.bytes.write(text, at);
    this.bytes[at + size] = 0;
  }

  /** Starts an array, and gives the offset of its length for `endArray`. */
  beginArray(alignment = 8): number {
    this.uint32(0);
    const at = this.length - 4;
    this.align(alignment);
    return at;
  }

  endArray(at: number, alignment = 8): void {
    const padding = (this.origin - at - 4) & (alignment - 1);
    this.patch(at, this.length - at - 4 - padding);
  }

  values(types: readonly Type[], values: readonly unknown[]): void {
    types.forEach((type, index) => this.value(type, values[index]));
  }

  value(type: Type, value: unknown): void {
    this.align(type.alignment);
    const { code } = type;
    if (code === 's' || code === 'o') this.string(value as string);
    else if (code === 'g') this.signature(value as string);
    else if (code === 'h') this.descriptor(value as number);
    else if (code === 'v') this.variant(value as Variant);
    else if (code === 'a') this.array(elementOf(type), value as object);
    else if (type.children.length) this.values(type.children, value as unknown[]);
    else this.number(type, value as number | bigint);
  }

  private descriptor(descriptor: number): void {
    if (!this.descriptors.includes(descriptor)) this.descriptors.push(descriptor);
    this.uint32(this.descriptors.indexOf(descriptor));
  }

  private variant({ signature, value }: Variant): void {
    this.signature(signature);
    this.value(typeOf(signature), value);
  }

  private number({ code, alignment: size }: Type, value: number | bigint): void {
    const at = this.claim(size);
    if (typeof value === 'bigint') this.view.setBigUint64(at, value, true);
    else if (code === 'd') this.view.setFloat64(at, value, true);
    else if (size === 1) this.view.setUint8(at, value);
    else if (size === 2) this.view.setUint16(at, value, true);
    else {
      this.patch(at, value);
      if (size === 8) this.patch(at + 4, Math.floor(value / 2 ** 32));
    }
  }

  private array(element: Type, items: object): void {
    const at = this.beginArray(element.alignment);
    if (items instanceof Uint8Array) this.raw(items);
    else {
      const list = element.code === '{' ? entriesOf(items) : (items as unknown[]);
      for (const item of list) this.value(element, item);
    }
    this.endArray(at, element.alignment);
  }
}
