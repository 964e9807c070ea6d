import { EncodeError, encode, type Field, type Members, type Reader, type Sparse } from '../wire';
import { u16, u64, u8, type Writer } from '../wire';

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

/** An unsigned number that is as wide as its sample. */
export const unsignedSample: Field<bigint> = {
  ...u64,
  read(reader) {
    const size = reader.remaining;
    if (size === 0 || size > 6) return u64.read(reader);
    return BigInt(reader.buffer.readUIntLE(reader.take(size), size));
  },
};

type Values = Record<string, unknown>;

function encodeMembers(members: Members, values: Values): (readonly [number, Buffer])[] {
  return Object.entries(members)
    .filter(([name]) => values[name] !== undefined)
    .map(([name, [tag, field]]) => [tag, encode(field, values[name])]);
}

/**
 * An aggregate in which each tag has its own name and type. A tag that is absent, invalid or
 * unknown is left out. Each of `groups` is a list, whose first member starts the next item.
 */
// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- no groups
export function tagged<M extends Members, G extends Record<string, Members> = {}>(
  members: M,
  groups = {} as G,
): AggregateField<Sparse<M> & { [K in keyof G]: Sparse<G[K]>[] }> {
  type Result = Sparse<M> & { [K in keyof G]: Sparse<G[K]>[] };
  const byTag = new Map(
    [[undefined, members] as const, ...Object.entries(groups)].flatMap(([group, all]) =>
      Object.entries(all).map(([name, [tag, field]], index) => [
        tag,
        { name, field, group, starts: index === 0 },
      ]),
    ),
  );
  return {
    aggregate: true,
    shape: { kind: 'sparse', by: 'tag', members, groups },
    read(reader) {
      const result: Values = Object.fromEntries(Object.keys(groups).map((name) => [name, []]));
      readSamples(reader, (tag, data) => {
        const member = byTag.get(tag);
        if (!member) return;
        const items = member.group === undefined ? undefined : (result[member.group] as Values[]);
        if (member.starts) items?.push({});
        const owner = items ? items.at(-1) : result;
        if (owner) owner[member.name] = member.field.read(data);
      });
      return result as Result;
    },
    write(writer, value: Values) {
      const items = Object.entries(groups).flatMap(([name, group]) =>
        (value[name] as Values[]).flatMap((item) => encodeMembers(group, item)),
      );
      writeSamples(writer, [...encodeMembers(members, value), ...items]);
    },
  };
}
