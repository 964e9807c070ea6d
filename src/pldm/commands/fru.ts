// FRU data (DSP0257).
import { bytes, given, list, prefixed, struct, u16, u32, u8, type Value } from '../../wire';
import { commandsOfType, pldmTypes } from '../command';
import { checkedTable } from '../fields';
import { cursor, nextPart, part, transferRefusals } from '../transfer';

const command = commandsOfType(pldmTypes.fru);

const fruField = struct({ type: u8, value: prefixed(u8, bytes()) });

export const fruRecord = struct({
  recordSetId: u16,
  type: u8,
  fieldCount: u8,
  encoding: u8,
  fields: given(['fieldCount'], (count: number) => list(fruField, count)),
});
export type FruRecord = Value<typeof fruRecord>;

export const fruTable = checkedTable(fruRecord);

export const getFruMetadata = command(0x01, 'GetFRURecordTableMetadata', {
  response: {
    majorVersion: u8,
    minorVersion: u8,
    maximumSize: u32,
    length: u32,
    recordSetCount: u16,
    recordCount: u16,
    crc: u32,
  },
});

export const getFruTable = command(0x02, 'GetFRURecordTable', {
  request: cursor,
  response: part,
  nextPage: nextPart,
  refusals: { ...transferRefusals, tableUnavailable: 0x85 },
});
