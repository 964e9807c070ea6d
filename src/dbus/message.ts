import { Reader } from './reader';
import { typeOf, typesOf } from './signature';
import { checked, checkedAll } from './values';
import type { Writer } from './writer';

export const Kind = { call: 1, reply: 2, error: 3, signal: 4 } as const;
export const Flag = { noReply: 1, noAutoStart: 2 } as const;

export interface Header {
  kind: number;
  flags?: number;
  path?: string;
  interface?: string;
  member?: string;
  errorName?: string;
  replySerial?: number;
  destination?: string;
  sender?: string;
  signature?: string;
}

const dottedName = /^(?=.{1,255}$)[A-Za-z_]\w*(\.[A-Za-z_]\w*)+$/;
const memberName = /^[A-Za-z_]\w{0,254}$/;
const busName = /^(?=.{1,255}$)(:[\w-]+(\.[\w-]+)+|[A-Za-z_-][\w-]*(\.[A-Za-z_-][\w-]*)+)$/;

export const isInterfaceName = (name: string): boolean => dottedName.test(name);
export const isMemberName = (name: string): boolean => memberName.test(name);

/** The header fields, in the order of their codes, which start at 1. */
const fields: readonly [Exclude<keyof Header, 'kind' | 'flags'>, string, RegExp?][] = [
  ['path', 'o'],
  ['interface', 's', dottedName],
  ['member', 's', memberName],
  ['errorName', 's', dottedName],
  ['replySerial', 'u'],
  ['destination', 's', busName],
  ['sender', 's', busName],
  ['signature', 'g'],
];
const descriptorsField = 9;
const offsets = { bodySize: 4, serial: 8, fieldsSize: 12 };
export const fixedHeaderSize = 16;

function writeField(writer: Writer, code: number, signature: string, value: unknown): void {
  writer.align(8);
  writer.byte(code);
  writer.signature(signature);
  writer.value(typeOf(signature), checked(typeOf(signature), value));
}

/** Writes a header that `finishMessage` completes. It throws on a name that the bus would refuse. */
export function writeHeader(writer: Writer, header: Header): void {
  for (const byte of ['l'.charCodeAt(0), header.kind, header.flags ?? 0, 1]) writer.byte(byte);
  writer.uint32(0);
  writer.uint32(0);
  const list = writer.beginArray();
  fields.forEach(([name, signature, pattern], index) => {
    const value = header[name];
    if (value === undefined) return;
    if (pattern?.test(String(value)) === false) {
      throw new TypeError(`"${value}" is not a valid D-Bus ${name}`);
    }
    writeField(writer, index + 1, signature, value);
  });
  writer.endArray(list);
  writer.align(8);
}

/** Writes a header and a body, which is checked against the signature. */
export function writeMessage(
  writer: Writer,
  message: Header & { body?: readonly unknown[] },
): void {
  const types = typesOf(message.signature ?? '');
  writeHeader(writer, message);
  writer.values(types, checkedAll(types, message.body ?? []));
}

/** Fills in what is known only once the body has been written. */
export function finishMessage(writer: Writer, serial: number): void {
  const { origin, descriptors } = writer;
  const fieldsSize = writer.bytes.readUInt32LE(origin + offsets.fieldsSize);
  const bodyStart = origin + fixedHeaderSize + fieldsSize + (-fieldsSize & 7);
  const bodySize = writer.length - bodyStart;
  writer.patch(origin + offsets.bodySize, bodySize);
  writer.patch(origin + offsets.serial, serial);
  if (descriptors.length === 0) return;
  // The field that counts them takes 8 bytes, so the body moves along and stays aligned.
  writer.raw(new Uint8Array(8));
  writer.bytes.copyWithin(bodyStart + 8, bodyStart, bodyStart + bodySize);
  writer.length = bodyStart;
  writeField(writer, descriptorsField, 'u', descriptors.length);
  writer.endArray(origin + offsets.fieldsSize);
  writer.length += bodySize;
}

/** What the first 16 bytes of a message tell. */
export function measure(bytes: Buffer): { kind: number; headerSize: number; size: number } {
  const reader = new Reader(bytes);
  reader.at = offsets.bodySize;
  const [bodySize, , fieldsSize] = [reader.uint32(), reader.uint32(), reader.uint32()];
  const headerSize = fixedHeaderSize + fieldsSize + (-fieldsSize & 7);
  return { kind: bytes.readUInt8(1), headerSize, size: headerSize + bodySize };
}

/** A received message. Its body is decoded on demand, and only while it is being dispatched. */
export class Message implements Header {
  readonly kind: number;
  readonly flags: number;
  readonly serial: number;
  readonly path: string = '';
  readonly interface: string = '';
  readonly member: string = '';
  readonly errorName: string = '';
  readonly replySerial: number = 0;
  readonly sender: string = '';
  readonly signature: string = '';
  /** The descriptors that will be closed after dispatch. Whoever removes one owns it. */
  readonly descriptors: number[];
  private readonly reader: Reader;
  private decoded: unknown[] | undefined;

  /** Takes the message's descriptors from the front of `received`. */
  constructor(bytes: Buffer, received: number[]) {
    const reader = (this.reader = new Reader(bytes));
    this.kind = bytes.readUInt8(1);
    this.flags = bytes.readUInt8(2);
    reader.at = offsets.serial;
    this.serial = reader.uint32();
    let count = 0;
    const end = fixedHeaderSize + reader.uint32();
    while (reader.at < end) {
      const code = reader.byte();
      const value = reader.content();
      reader.align(8);
      const name = fields[code - 1]?.[0];
      if (name) (this as Record<string, unknown>)[name] = value;
      else if (code === descriptorsField) count = value as number;
    }
    this.descriptors = received.splice(0, count);
    reader.descriptors = [...this.descriptors];
  }

  get body(): unknown[] {
    return (this.decoded ??= typesOf(this.signature).map((type) => this.reader.value(type)));
  }

  /** The body, along with the ownership of the descriptors in it. */
  takeBody(): unknown[] {
    const { body } = this;
    const unused = this.descriptors.filter((descriptor) => !this.reader.seen.includes(descriptor));
    this.descriptors.splice(0, Infinity, ...unused);
    return body;
  }
}
