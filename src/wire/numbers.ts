import { EncodeError } from './cursor';
import type { Field } from './field';

function integer(size: 1 | 2 | 3 | 4, sign: 'u' | 's', order: 'LE' | 'BE' = 'LE'): Field<number> {
  const span = 2 ** (8 * size);
  const min = sign === 's' ? -span / 2 : 0;
  const max = min + span - 1;
  const write = `write${sign === 's' ? 'Int' : 'UInt'}${order}` as const;
  const [highest, step] = order === 'LE' ? [size - 1, -1] : [0, 1];
  return {
    shape: { kind: 'integer', wire: `${sign}${8 * size}${order === 'BE' ? 'be' : ''}`, min, max },
    // On the polling path, where Buffer's own readers would check the bounds a second time.
    read(reader) {
      let value = 0;
      for (let left = size, at = reader.take(size) + highest; left > 0; left--, at += step) {
        value = value * 256 + (reader.buffer[at] as number);
      }
      return value > max ? value - span : value;
    },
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
export const u24 = integer(3, 'u');
export const u32 = integer(4, 'u');
export const u64 = integer64('u');
export const s8 = integer(1, 's');
export const s16 = integer(2, 's');
export const s32 = integer(4, 's');
export const s64 = integer64('s');
export const u16be = integer(2, 'u', 'BE');
export const u32be = integer(4, 'u', 'BE');

export const f32: Field<number> = {
  shape: { kind: 'float' },
  read: (reader) => reader.buffer.readFloatLE(reader.take(4)),
  write(writer, value) {
    const offset = writer.reserve(4);
    writer.buffer.writeFloatLE(value, offset);
  },
};

export const bool: Field<boolean> = {
  shape: { kind: 'boolean' },
  read: (reader) => u8.read(reader) !== 0,
  write: (writer, value) => u8.write(writer, value ? 1 : 0),
};

/** For quantities that are scaled at once, where the digits beyond a double's do not matter. */
export const u64AsNumber: Field<number> = {
  shape: { kind: 'integer', wire: 'u64', min: 0, max: Number.MAX_SAFE_INTEGER },
  read: (reader) => Number(u64.read(reader)),
  write(writer, value) {
    if (!Number.isInteger(value)) throw new EncodeError(`${value} is not a whole number`);
    u64.write(writer, BigInt(value));
  },
};
