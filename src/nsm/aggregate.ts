import { EncodeError, encode, type Field, type Reader, u16, u64, u8, type Writer } from '../wire';

const validFlag = 0x01;
const linearLengthFlag = 0x80;
const lastDataTag = 0xef;
const timestampTag = 0xff;

/** A response body that starts with a sample count, where others have a data size. */
export interface AggregateField<T> extends Field<T> {
  readonly aggregate: true;
}

export function isAggregate(field: Field<unknown>): boolean {
  return 'aggregate' in field;
}

/** Visits each sample that the device marked valid. */
export function readSamples(reader: Reader, visit: (tag: number, data: Reader) => void): void {
  for (let left = u16.read(reader); left > 0; left--) {
    const tag = u8.read(reader);
    const flags = u8.read(reader);
    const length = (flags >> 1) & 7;
    const data = reader.section(flags & linearLengthFlag ? length : 1 << length);
    if (flags & validFlag) visit(tag, data);
  }
}

export function writeSamples(writer: Writer, all: readonly (readonly [number, Buffer])[]): void {
  u16.write(writer, all.length);
  for (const [tag, data] of all) {
    const exponent = Math.ceil(Math.log2(Math.max(data.length, 1)));
    if (exponent > 7) throw new EncodeError(`a sample holds at most 128 bytes, not ${data.length}`);
    u8.write(writer, tag);
    u8.write(writer, validFlag | (exponent << 1));
    writer.append(Buffer.concat([data], 1 << exponent));
  }
}

export interface Samples<T> {
  /** By tag. A sample that is absent or marked invalid has no entry. */
  readonly values: Map<number, T>;
  timestamp?: bigint;
}

/** An aggregate whose samples all have one type, and whose tags are sensor or instance numbers. */
export function samples<T>(item: Field<T>): AggregateField<Samples<T>> {
  return {
    aggregate: true,
    shape: { kind: 'samples', item },
    read(reader) {
      const result: Samples<T> = { values: new Map() };
      readSamples(reader, (tag, data) => {
        if (tag <= lastDataTag) result.values.set(tag, item.read(data));
        else if (tag === timestampTag) result.timestamp = u64.read(data);
      });
      return result;
    },
    write(writer, { values, timestamp }) {
      const all = Array.from(values, ([tag, value]) => [tag, encode(item, value)] as const);
      if (timestamp !== undefined) all.unshift([timestampTag, encode(u64, timestamp)]);
      writeSamples(writer, all);
    },
  };
}
