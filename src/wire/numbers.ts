import { EncodeError } from './cursor';
import type { Field } from './field';

function integer(size: 1 | 2 | 4, sign: 'u' | 's', order: 'LE' | 'BE' = 'LE'): Field<number> {
  const span = 2 ** (8 * size);
  const min = sign === 's' ? -span / 2 : 0;
  const max = min + span - 1;
  const method = `${sign === 's' ? 'Int' : 'UInt'}${order}` as const;
  const [read, write] = [`read${method}`, `write${method}`] as const;
  return {
    shape: { kind: 'integer', wire: `${sign}${8 * size}${order === 'BE' ? 'be' : ''}`, min, max },
    read: (reader) => reader.buffer[read](reader.take(size), size),
    write(writer, value) {
      if (!Number.isInteger(value) || value < min || value > max) {
        throw new EncodeError(`${value} is not a whole number from ${min} to ${max}`);
      }
      const offset = writer.reserve(size);
      writer.buffer[write](value, offset, size);
    },
  };
}

function integer64(sign: 'u' | 's'): Field<bigint> {
  const min = sign === 's' ? -(2n ** 63n) : 0n;
  const max = min + 2n ** 64n - 1n;
  const method = sign === 's' ? 'BigInt64LE' : 'BigUInt64LE';
  const [read, write] = [`read${method}`, `write${method}`] as const;
  return {
    shape: { kind: 'bigint', wire: `${sign}64`, min, max },
    read: (reader) => reader.buffer[read](reader.take(8)),
    write(writer, value) {
      if (typeof value !== 'bigint' || value < min || value > max) {
        throw new EncodeError(`${value} is not a bigint from ${min} to ${max}`);
      }
      const offset = writer.reserve(8);
      writer.buffer[write](value, offset);
    },
  };
}

export const u8 = integer(1, 'u');
export const u16 = integer(2, 'u');
export const u32 = integer(4, 'u');
export const u64 = integer64('u');
export const s8 = integer(1, 's');
export const s16 = integer(2, 's');
export const s32 = integer(4, 's');
export const s64 = integer64('s');
export const u16be = integer(2, 'u', 'BE');
export const u32be = integer(4, 'u', 'BE');

export const bool: Field<boolean> = {
  shape: { kind: 'boolean' },
  read: (reader) => u8.read(reader) !== 0,
  write: (writer, value) => u8.write(writer, value ? 1 : 0),
};

/** A quantity that the wire holds `divisor` times larger: `scaled(u32, 1000, 'W')` for mW. */
export function scaled(base: Field<number>, divisor: number, unit: string): Field<number> {
  return {
    shape: { kind: 'scaled', base, divisor, unit },
    read: (reader) => base.read(reader) / divisor,
    write: (writer, value) => base.write(writer, Math.round(value * divisor)),
  };
}

/** Named codes. A code with no name stays a number, since devices outgrow their lists. */
export function enumeration<Name extends string>(
  base: Field<number>,
  codes: Readonly<Record<Name, number>>,
): Field<Name | number> {
  const names = new Map(Object.entries<number>(codes).map(([name, code]) => [code, name as Name]));
  return {
    shape: { kind: 'enumeration', base, codes },
    read(reader) {
      const code = base.read(reader);
      return names.get(code) ?? code;
    },
    write(writer, value) {
      if (typeof value !== 'number' && !Object.hasOwn(codes, value)) {
        throw new EncodeError(`${value} is not one of ${Object.keys(codes).join(', ')}`);
      }
      base.write(writer, typeof value === 'number' ? value : codes[value]);
    },
  };
}

/** Named bits, by position. */
export function flags<Name extends string>(
  base: Field<number>,
  bits: Readonly<Record<Name, number>>,
): Field<Record<Name, boolean>> {
  const entries = Object.entries(bits) as [Name, number][];
  return {
    shape: { kind: 'flags', base, bits },
    read(reader) {
      const word = base.read(reader);
      const set = entries.map(([name, bit]) => [name, ((word >>> bit) & 1) === 1]);
      return Object.fromEntries(set) as Record<Name, boolean>;
    },
    write(writer, value) {
      const word = entries.reduce((sum, [name, bit]) => sum + (value[name] ? 2 ** bit : 0), 0);
      base.write(writer, word);
    },
  };
}

/** A field of `size` bytes in which all ones means "not set", read as null. */
export function orUnset<T>(inner: Field<T>, size: number): Field<T | null> {
  const unset = Buffer.alloc(size, 0xff);
  return {
    shape: { kind: 'nullable', inner },
    read(reader) {
      const start = reader.offset;
      const value = inner.read(reader);
      return unset.compare(reader.buffer, start, reader.offset) === 0 ? null : value;
    },
    write: (writer, value) => (value === null ? writer.append(unset) : inner.write(writer, value)),
  };
}
