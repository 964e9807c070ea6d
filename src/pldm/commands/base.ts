// Messaging control and discovery (DSP0240).
import { bytes, mask, u8 } from '../../wire';
import { commandsOfType, pldmTypes } from '../command';
import { checkedTable } from '../fields';
import { cursor, nextPart, part, transferRefusals } from '../transfer';

const command = commandsOfType(pldmTypes.base);

/** A letter, then the update, minor and major numbers in BCD. */
const version = bytes(4);
export const versionTable = checkedTable(version);

export const setTid = command(0x01, 'SetTID', { request: { tid: u8 } });

export const getTid = command(0x02, 'GetTID', { response: { tid: u8 } });

export const getVersion = command(0x03, 'GetPLDMVersion', {
  request: { ...cursor, type: u8 },
  response: part,
  nextPage: nextPart,
  refusals: { ...transferRefusals, unsupportedType: 0x83 },
});

export const getTypes = command(0x04, 'GetPLDMTypes', { response: { types: mask(8) } });

export const getCommands = command(0x05, 'GetPLDMCommands', {
  request: { type: u8, version },
  response: { codes: mask(32) },
  refusals: { unsupportedType: 0x83, unsupportedVersion: 0x84 },
});
