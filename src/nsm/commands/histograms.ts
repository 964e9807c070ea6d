// Message type 0: histograms.
import { type Codes, DecodeError, enumeration, type Field, given, type Layout } from '../../wire';
import { list, reserved, s16, s32, s64, s8, scaled, struct } from '../../wire';
import { u16, u32, u64, u8, type Value, WireError } from '../../wire';
import { commandsOfType } from '../command';

const command = commandsOfType(0);

const bucketFields = { u8, s8, u16, s16, u32, s32, u64, s64, s24_8: scaled(s32, 256, '') };
export type BucketType = keyof typeof bucketFields;

const olderCodes = { u8: 0, s8: 1, u16: 2, s16: 3, u32: 4, s32: 5, u64: 6, s64: 7, s24_8: 8 };
const newerCodes = { u8: 2, s8: 3, u16: 4, s16: 5, u32: 6, s32: 7, u64: 8, s64: 9, s24_8: 12 };

const buckets = given<(number | bigint)[]>(
  ['dataType', 'bucketCount'],
  (dataType: BucketType | number, count: number) => {
    if (typeof dataType === 'number') throw new DecodeError(`data type ${dataType} is unknown`);
    return list<number | bigint>(bucketFields[dataType], count);
  },
);

/**
 * Newer devices number the data types otherwise. No code has the same width in both numberings,
 * so a response that the newer one fills exactly is read with that.
 */
function inEitherNumbering<L extends Layout>(
  layoutWith: (dataType: Field<BucketType | number>) => L,
): Field<Value<L>> {
  const numbered = (codes: Codes & typeof olderCodes): Field<Value<L>> =>
    struct(layoutWith(enumeration<BucketType>(u8, codes)));
  const [older, newer] = [numbered(olderCodes), numbered(newerCodes)];
  return {
    ...older,
    read(reader) {
      try {
        const trial = reader.rest();
        const value = newer.read(trial);
        const fills = trial.offset - reader.offset === reader.remaining;
        if (fills && (value as { bucketCount?: number }).bucketCount) return value;
      } catch (error) {
        if (!(error instanceof WireError)) throw error;
      }
      return older.read(reader);
    },
  };
}

/** `id` is namespace << 24, revision << 16 and instance. `parameter` is a port, if it has one. */
const request = { id: u32, parameter: u16 };

export const getHistogramFormat = command(0x0d, 'GetHistogramFormat', {
  request,
  response: inEitherNumbering((dataType) => ({
    bucketCount: u16,
    minSamplingTime: u32,
    accumulationCycle: u8,
    gap1: reserved(1),
    incrementDuration: u32,
    unit: enumeration(u8, { watts: 0, percent: 1, count: 2 }),
    gap2: reserved(1),
    dataType,
    gap3: reserved(1),
    offsets: buckets,
  })),
});

export const getHistogramData = command(0x0e, 'GetHistogramData', {
  request,
  response: inEitherNumbering((dataType) => ({ dataType, bucketCount: u16, values: buckets })),
});
