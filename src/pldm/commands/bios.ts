// BIOS control and configuration (DSP0247).
import { bytes, enumeration, list, prefixed, struct, text } from '../../wire';
import { u16, u32, u64, u8, type Value } from '../../wire';
import { commandsOfType, pldmTypes } from '../command';
import { bcd, checkedTable, chosenBy } from '../fields';
import { cursor, nextPart, part, position, transferRefusals } from '../transfer';

const command = commandsOfType(pldmTypes.bios);

export const attributeType = enumeration(u8, {
  ...{ enumeration: 0x00, string: 0x01, password: 0x02, integer: 0x03 },
  ...{ enumerationReadOnly: 0x80, stringReadOnly: 0x81 },
  ...{ passwordReadOnly: 0x82, integerReadOnly: 0x83 },
});

const byType = <E, S, I>(enumeration: E, string: S, integer: I): Record<string, E | S | I> => ({
  ...{ enumeration, string, password: string, integer },
  ...{ enumerationReadOnly: enumeration, stringReadOnly: string },
  ...{ passwordReadOnly: string, integerReadOnly: integer },
});

const stringValue = prefixed(u16, bytes());

const attribute = struct({
  handle: u16,
  type: attributeType,
  nameHandle: u16,
  allowed: chosenBy(
    'type',
    byType(
      struct({ stringHandles: list(u16, u8), defaultIndices: list(u8, u8) }),
      struct({ encoding: u8, shortest: u16, longest: u16, defaultString: stringValue }),
      struct({ lowest: u64, highest: u64, step: u32, defaultValue: u64 }),
    ),
  ),
});
export type Attribute = Value<typeof attribute>;

/** An enumeration's value is a list of indices into its `stringHandles`. */
export const attributeValue = struct({
  handle: u16,
  type: attributeType,
  value: chosenBy('type', byType(list(u8, u8), stringValue, u64)),
});
export type AttributeValue = Value<typeof attributeValue>;

export const biosTables = {
  strings: checkedTable(struct({ handle: u16, text: prefixed(u16, text()) })),
  attributes: checkedTable(attribute),
  values: checkedTable(attributeValue),
};

export const getBiosTable = command(0x01, 'GetBIOSTable', {
  request: { ...cursor, table: enumeration(u8, { strings: 0, attributes: 1, values: 2 }) },
  response: part,
  nextPage: nextPart,
  refusals: { ...transferRefusals, tableUnavailable: 0x83, invalidTable: 0x85 },
});

export const setAttributeValue = command(0x07, 'SetBIOSAttributeCurrentValue', {
  request: { handle: u32, position, attribute: attributeValue },
  response: { nextHandle: u32 },
  refusals: { invalidAttribute: 0x88 },
});

export const getAttributeValue = command(0x08, 'GetBIOSAttributeCurrentValueByHandle', {
  request: { ...cursor, attributeHandle: u16 },
  response: part,
  nextPage: nextPart,
  refusals: { ...transferRefusals, invalidAttribute: 0x88 },
});

const two = bcd(u8, 2);
const dateTime = { second: two, minute: two, hour: two, day: two, month: two, year: bcd(u16, 4) };
export type DateTime = Value<typeof dateTime>;

export const getDateTime = command(0x0c, 'GetDateTime', { response: dateTime });

export const setDateTime = command(0x0d, 'SetDateTime', { request: dateTime });
