// Fields of several bytes or items. Without a size, each runs to the end of the data.
import { EncodeError } from './cursor';
import type { Field } from './field';

export function reserved(size: number): Field<undefined> {
  return {
    shape: { kind: 'reserved', size },
    read: (reader) => void reader.take(size),
    write: (writer) => void writer.reserve(size),
  };
}

export function bytes(size?: number): Field<Buffer> {
  return {
    shape: { kind: 'bytes', size },
    read(reader) {
      const start = reader.take(size ?? reader.remaining);
      // A copy, since a transport may reuse the buffer that it lent.
      return Buffer.from(reader.buffer.subarray(start, reader.offset));
    },
    write(writer, value) {
      if (size !== undefined && value.length !== size) {
        throw new EncodeError(`needs exactly ${size} bytes, not ${value.length}`);
      }
      writer.append(value);
    },
  };
}

/** UTF-8 text that ends at its first NUL. */
export function text(size?: number): Field<string> {
  const raw = bytes(size);
  return {
    shape: { kind: 'text', size },
    read(reader) {
      const all = raw.read(reader);
      const end = all.indexOf(0);
      return all.toString('utf8', 0, end < 0 ? all.length : end);
    },
    write(writer, value) {
      const encoded = Buffer.from(value);
      if (size !== undefined && encoded.length > size) {
        throw new EncodeError(`holds at most ${size} bytes of text, not ${encoded.length}`);
      }
      writer.append(Buffer.concat([encoded], size));
    },
  };
}

/** Text that is written with a NUL at its end. */
export const terminatedText: Field<string> = {
  ...text(),
  write: (writer, value) => writer.append(Buffer.from(`${value}\0`)),
};

export const uuid: Field<string> = {
  shape: { kind: 'uuid' },
  read: (reader) =>
    bytes(16)
      .read(reader)
      .toString('hex')
      .replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-'),
  write(writer, value) {
    if (!/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(value)) {
      throw new EncodeError(`${value} is not a UUID`);
    }
    writer.append(Buffer.from(value.replaceAll('-', ''), 'hex'));
  },
};

const longestMask = 0xffff;

/** A bitmap, as the ascending list of its set bits. Item i is bit i % 8 of byte i / 8. */
export function mask(size?: number): Field<number[]> {
  return {
    shape: { kind: 'mask', size },
    read(reader) {
      const items: number[] = [];
      for (const [index, byte] of bytes(size).read(reader).entries()) {
        for (let bit = 0; byte >> bit; bit++) if ((byte >> bit) & 1) items.push(8 * index + bit);
      }
      return items;
    },
    write(writer, items) {
      const limit = 8 * (size ?? longestMask);
      const wrong = items.find((item) => !Number.isInteger(item) || item < 0 || item >= limit);
      if (wrong !== undefined)
        throw new EncodeError(`${wrong} is not a bit from 0 to ${limit - 1}`);
      const highest = items.reduce((a, b) => Math.max(a, b), 0);
      const start = writer.reserve(size ?? (highest >> 3) + 1);
      for (const item of items) {
        const offset = start + (item >> 3);
        writer.buffer[offset] = writer.buffer.readUInt8(offset) | (1 << (item & 7));
      }
    },
  };
}

/** `count` is a fixed number, or the field in front of the items that holds their number. */
export function list<T>(item: Field<T>, count?: number | Field<number>): Field<T[]> {
  return {
    shape: { kind: 'list', item, count },
    read(reader) {
      const length = typeof count === 'object' ? count.read(reader) : count;
      const items: T[] = [];
      while (length === undefined ? reader.remaining > 0 : items.length < length) {
        items.push(item.read(reader));
      }
      return items;
    },
    write(writer, items) {
      if (typeof count === 'object') count.write(writer, items.length);
      else if (count !== undefined && items.length !== count) {
        throw new EncodeError(`needs exactly ${count} items, not ${items.length}`);
      }
      for (const value of items) item.write(writer, value);
    },
  };
}
