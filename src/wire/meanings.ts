// What a number on the wire stands for: a quantity, a name, bits, or nothing.
import { EncodeError } from './cursor';
import type { Field } from './field';

/** A quantity that the wire holds `divisor` times larger: `scaled(u32, 1000, 'W')` for mW. */
export function scaled(base: Field<number>, divisor: number, unit: string): Field<number> {
  return {
    shape: { kind: 'scaled', base, divisor, unit },
    read: (reader) => base.read(reader) / divisor,
    write: (writer, value) => base.write(writer, Math.round(value * divisor)),
  };
}

/**
 * Named codes. A code with no name stays a number, since devices outgrow their lists. The tools
 * send such a code only if the list is `open`.
 */
export function enumeration<Name extends string>(
  base: Field<number>,
  codes: Readonly<Record<Name, number>>,
  extent?: 'open',
): Field<Name | number> {
  const names = new Map(Object.entries<number>(codes).map(([name, code]) => [code, name as Name]));
  return {
    shape: { kind: 'enumeration', base, codes, open: extent === 'open' },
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

/** A code that stands for `values[code]`. Any other code reads as null. */
export function lookup(base: Field<number>, values: readonly number[]): Field<number | null> {
  return {
    shape: { kind: 'lookup', base, values },
    read: (reader) => values[base.read(reader)] ?? null,
    write(writer, value) {
      const code = value === null ? values.length : values.indexOf(value);
      if (code < 0) throw new EncodeError(`${String(value)} is not one of ${values.join(', ')}`);
      base.write(writer, code);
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

/** Numbers that share a word, each with its width in bits, from bit 0 up. */
export function bitfields<Name extends string>(
  base: Field<number>,
  widths: Readonly<Record<Name, number>>,
): Field<Record<Name, number>> {
  let position = 0;
  const parts = (Object.entries(widths) as [Name, number][]).map(([name, width]) => {
    position += width;
    return { name, weight: 2 ** (position - width), span: 2 ** width };
  });
  return {
    shape: { kind: 'bitfields', base, widths },
    read(reader) {
      const word = base.read(reader);
      const all = parts.map(({ name, weight, span }) => [name, Math.floor(word / weight) % span]);
      return Object.fromEntries(all) as Record<Name, number>;
    },
    write(writer, value) {
      let word = 0;
      for (const { name, weight, span } of parts) {
        const part = value[name];
        if (!Number.isInteger(part) || part < 0 || part >= span) {
          throw new EncodeError(`${part} is not a whole number from 0 to ${span - 1}`).within(name);
        }
        word += part * weight;
      }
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
