// Fields whose layout differs from one message to the next.
import { DecodeError } from './cursor';
import { encode, type Field, type Members, type Siblings, type Value } from './field';
import { u64 } from './numbers';
import { mask } from './sequences';

/** A field at the end that older devices leave out. Too few bytes for it count as spare ones. */
export function optional<T>(inner: Field<T>): Field<T | undefined> {
  return {
    shape: { kind: 'optional', inner },
    read(reader, siblings) {
      if (reader.remaining === 0) return undefined;
      const data = reader.rest();
      try {
        const value = inner.read(data, siblings);
        reader.offset = data.offset;
        return value;
      } catch (error) {
        if (!(error instanceof DecodeError)) throw error;
        reader.offset += reader.remaining;
        return undefined;
      }
    },
    write(writer, value, siblings) {
      if (value !== undefined) inner.write(writer, value, siblings);
    },
  };
}

/** A field that earlier fields of its struct decide: `given(['size'], bytes)`. */
export function given<T>(
  names: readonly string[],
  choose: (...values: never[]) => Field<T>,
): Field<T> {
  const resolve = (siblings: Siblings = {}): Field<T> =>
    choose(...names.map((name) => siblings[name] as never));
  return {
    shape: { kind: 'given', names, resolve },
    read: (reader, siblings) => resolve(siblings).read(reader),
    write: (writer, value, siblings) => resolve(siblings).write(writer, value),
  };
}

/** A field that would run to the end of the data, with its size in bytes in front of it. */
export function prefixed<T>(size: Field<number>, inner: Field<T>): Field<T> {
  return {
    shape: inner.shape,
    read: (reader) => inner.read(reader.section(size.read(reader))),
    write(writer, value) {
      const data = encode(inner, value);
      size.write(writer, data.length);
      writer.append(data);
    },
  };
}

/** A number with `size` reserved bytes after it, as the count of a list. */
export function padded(base: Field<number>, size: number): Field<number> {
  const { shape } = base;
  return {
    shape: 'wire' in shape ? { ...shape, wire: `${shape.wire}, ${size} reserved` } : shape,
    read(reader) {
      const value = base.read(reader);
      reader.take(size);
      return value;
    },
    write(writer, value) {
      base.write(writer, value);
      writer.reserve(size);
    },
  };
}

/** The value of members that may each be absent. */
export type Sparse<M extends Members> = { -readonly [K in keyof M]?: Value<M[K][1]> };

/** The number of each member, by name. */
export function codesOf<M extends Readonly<Record<string, readonly [number, unknown]>>>(
  members: M,
): Record<keyof M & string, number> {
  const codes = Object.entries(members).map(([name, [code]]) => [name, code]);
  return Object.fromEntries(codes) as Record<keyof M & string, number>;
}

/**
 * A mask of supported counters, then as many u64 as the data holds, from counter 0 on. A counter
 * that is unsupported or beyond the end is left out.
 */
export function counters<const Name extends string>(
  maskSize: number,
  names: readonly Name[],
): Field<Partial<Record<Name, bigint>>> {
  const supportedBits = mask(maskSize);
  const members = Object.fromEntries(names.map((name, bit) => [name, [bit, u64] as const]));
  return {
    shape: { kind: 'sparse', by: 'bit', members, groups: {} },
    read(reader) {
      const supported = supportedBits.read(reader);
      const values: Partial<Record<Name, bigint>> = {};
      for (const [bit, name] of names.entries()) {
        if (reader.remaining < 8) break;
        const value = u64.read(reader);
        if (supported.includes(bit)) values[name] = value;
      }
      return values;
    },
    write(writer, values) {
      const supported = names.flatMap((name, bit) => (values[name] === undefined ? [] : [bit]));
      supportedBits.write(writer, supported);
      for (const name of names) u64.write(writer, values[name] ?? 0n);
    },
  };
}
