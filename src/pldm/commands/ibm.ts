// IBM's use of the OEM type.
import { prefixed, struct, text, u16, u32, u8 } from '../../wire';
import { commandsOfType, pldmTypes } from '../command';
import { checkedTable } from '../fields';
import { cursor, nextPart, part, transferRefusals } from '../transfer';

const command = commandsOfType(pldmTypes.oem);

export const fileTable = checkedTable(
  struct({ handle: u32, name: prefixed(u16, text()), size: u32, traits: u32 }),
);

/** Table 0 is the `fileTable`. */
export const getFileTable = command(0x01, 'GetFileTable', {
  request: { ...cursor, table: u8 },
  response: part,
  nextPage: nextPart,
  refusals: { ...transferRefusals, tableUnavailable: 0x83, invalidTable: 0x85 },
});

export const getAlertStatus = command(0xf0, 'GetAlertStatus', {
  request: { version: u8 },
  response: { rackEntry: u32, primaryNode: u32 },
});
