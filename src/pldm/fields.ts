// The kinds of field that only PLDM has.
import { bytes, DecodeError, encode, EncodeError, enumeration, f32, type Field } from '../wire';
import { given, list, s16, s32, s64, s8, u16, u32, u64, u8, type Value } from '../wire';
import { checkCrc, crc32 } from './checksums';

/** A field whose layout the enumeration `name`, earlier in its struct, chooses. */
export function chosenBy<C extends Readonly<Record<string, Field<unknown>>>>(
  name: string,
  choices: C,
): Field<Value<C[keyof C]>> {
  return given([name], (choice: string | number) => {
    if (choice in choices) return choices[choice] as Field<Value<C[keyof C]>>;
    throw new DecodeError(`${name} ${choice} is unknown`);
  });
}

const narrow = { uint8: 0, sint8: 1, uint16: 2, sint16: 3, uint32: 4, sint32: 5 };
export const dataSize = enumeration(u8, { ...narrow, uint64: 6, sint64: 7 });
export const rangeFormat = enumeration(u8, { ...narrow, real32: 6, uint64: 7, sint64: 8 });

/** By the names of `dataSize` and `rangeFormat`. */
export const numberFormats = {
  ...{ uint8: u8, uint16: u16, uint32: u32, uint64: u64 },
  ...{ sint8: s8, sint16: s16, sint32: s32, sint64: s64, real32: f32 },
};

export const reading = chosenBy('dataSize', numberFormats);

/** A decimal digit in each half of a byte. */
export function bcd(base: Field<number>, digits: number): Field<number> {
  const max = 10 ** digits - 1;
  return {
    shape: { kind: 'integer', wire: `${digits} BCD digits`, min: 0, max },
    read(reader) {
      const text = base.read(reader).toString(16);
      if (/\D/.test(text)) throw new DecodeError(`0x${text} is not BCD`);
      return Number(text);
    },
    write(writer, value) {
      if (!Number.isInteger(value) || value < 0 || value > max) {
        throw new EncodeError(`${value} is not a whole number from 0 to ${max}`);
      }
      base.write(writer, parseInt(String(value), 16));
    },
  };
}

/** Entries of at least 4 bytes, padding to a multiple of 4, and the CRC-32 of both. */
export function checkedTable<T>(entry: Field<T>): Field<T[]> {
  const entries = list(entry);
  return {
    shape: entries.shape,
    read(reader) {
      const body = reader.section(Math.max(reader.remaining - 4, 0));
      checkCrc(u32.read(reader), crc32(bytes().read(body.rest())));
      const all: T[] = [];
      while (body.remaining >= 4) all.push(entry.read(body));
      return all;
    },
    write(writer, all) {
      const body = encode(entries, all);
      const aligned = Buffer.concat([body], Math.ceil(body.length / 4) * 4);
      writer.append(aligned);
      u32.write(writer, crc32(aligned));
    },
  };
}
