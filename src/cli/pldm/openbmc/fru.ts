import * as table from '../../../pldm/commands';
import { hex } from '../../../system/text';
import { decode } from '../../../wire';
import { addSubcommands, type Define } from '../../program';
import { exchange, job, noFlags } from '../session';
import * as names from './labels/fru';
import { labelAndCode } from './style';

const generalRecord = 1;
const general = { manufactureDate: 6, iana: 15 };
const oem = { iana: 1, recordName: 2 };
const utf16 = { marked: 3, little: 4, big: 5 };

const showBytes = (value: Buffer): string => Array.from(value, (byte) => `${hex(byte)} `).join('');

function showText(value: Buffer, encoding: number): string {
  if (!Object.values(utf16).includes(encoding)) return value.toString();
  // Without a byte order mark, UTF-16 is big-endian.
  const isLittle = encoding === utf16.little || (value[0] === 0xff && value[1] === 0xfe);
  const units = Buffer.from(value.subarray(0, value.length & ~1));
  return (isLittle ? units : units.swap16()).toString('utf16le').replace(/^\ufeff/, '');
}

function showValue(record: table.FruRecord, type: number, value: Buffer): string {
  const isGeneral = record.type === generalRecord;
  if (type === (isGeneral ? general : oem).iana) {
    return value.length === 4 ? String(value.readUInt32LE()) : showBytes(value);
  }
  const isText = isGeneral ? type !== general.manufactureDate : type === oem.recordName;
  return isText ? showText(value, record.encoding) : showBytes(value);
}

function showRecord(record: table.FruRecord): object[] {
  const name = record.fields.find(({ type }) => type === oem.recordName)?.value.toString() ?? '';
  const fieldNames =
    record.type === generalRecord
      ? names.generalFields
      : new Map([...names.oemFields, ...(names.ibmKeywords.get(name) ?? [])]);
  const head = {
    'FRU Record Set Identifier': record.recordSetId,
    'FRU Record Type': labelAndCode(names.recordTypes, record.type),
    'Number of FRU fields': record.fieldCount,
    'Encoding Type for FRU fields': labelAndCode(names.encodings, record.encoding),
  };
  const fields = record.fields.map(({ type, value }) => ({
    'FRU Field Type': labelAndCode(fieldNames, type),
    'FRU Field Length': value.length,
    'FRU Field Value': showValue(record, type, value),
  }));
  return [head, ...fields];
}

export const define: Define = (group) =>
  addSubcommands(group, {
    GetFruRecordTableMetadata: exchange(
      'show the size and checksum of the FRU table',
      table.getFruMetadata,
      {},
      (metadata) => ({
        FRUDATAMajorVersion: metadata.majorVersion,
        FRUDATAMinorVersion: metadata.minorVersion,
        FRUTableMaximumSize: metadata.maximumSize,
        FRUTableLength: metadata.length,
        'Total number of Record Set Identifiers in table': metadata.recordSetCount,
        'Total number of records in table': metadata.recordCount,
        'FRU DATAStructureTableIntegrityChecksum': metadata.crc,
      }),
    ),
    GetFruRecordTable: job('show the FRU records', noFlags, async (client) =>
      decode(table.fruTable, await client.transfer(table.getFruTable, {})).map(showRecord),
    ),
  });
