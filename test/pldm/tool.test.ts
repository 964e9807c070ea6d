// pldmtool against the simulated terminus, in this process, as `nsmtool pldm`.
import { afterAll, afterEach, expect, test } from 'vitest';
import { crc32 } from '../../src/pldm/checksums';
import { recordLimit } from '../../src/pldm/client';
import * as table from '../../src/pldm/commands';
import { pdr } from '../../src/pldm/pdr';
import { silent, times } from '../../src/sim/faults';
import { Terminus } from '../../src/sim/pldm/terminus';
import { systemClock } from '../../src/system/clock';
import { encode, pageLimit, u32 } from '../../src/wire';
import { run } from '../cli/nsmtool/run';
import { startSimulator } from '../support/simulator';
import { chainOfParts, chainOfRecords, damaged, endless, looping, short } from './faults';

const [terminus, odd] = [8, 9].map((eid) => new Terminus({ eid, uuid: '' }, systemClock));
const simulator = startSimulator([terminus, odd]);
afterAll(() => simulator.stop());
afterEach(() => void Object.assign(terminus, { fault: undefined, partSize: 64 }));

const pldmtool = (line) => run(`pldm ${line}`, simulator.transport);

async function json(line) {
  const { status, stdout, stderr } = await pldmtool(line);
  expect([status, stderr]).toEqual([0, '']);
  return JSON.parse(stdout);
}

const getAttribute = 'bios GetBIOSAttributeCurrentValueByHandle -a';
const setAttribute = 'bios SetBIOSAttributeCurrentValue -a';

// prettier-ignore
test.each([
  ['base GetTID', { Response: 8 }],
  ['base GetPLDMVersion -t platform', { CompletionCode: 'SUCCESS', Response: '1.2.0' }],
  ['base GetPLDMTypes', { PLDMTypes: [0, 2, 3, 4, 63].map((code) => ({ 'PLDM Type Code': code })) }],
  ['base GetPLDMCommands -t 63', [{ 'PLDM Command': 'GetFileTable' }, { 'PLDM Command Code': 240 }]],
  ['platform GetPDR -d 0', { nextRecordHandle: 2, responseCount: 19, dataLength: 9, TID: 8, EID: 8 }],
  ['platform GetPDR -t NumericSensor', [{ baseUnit: 'Degrees C(2)', minReadable: -400, criticalHigh: 900 }]],
  ['platform GetPDR -d 3', { 'stateSetID[1]': 'Health State(1)', 'possibleStates[0]': ['Present(1)', 'Not Present(2)'] }],
  ['platform GetPDR -d 4', { PDRType: 'Numeric Effecter PDR', baseUnit: 7, maxSettable: 1200 }],
  ['platform GetPDR -d 5', { effecterInit: 'noInit', compositeEffecterCount: 2 }],
  ['platform GetPDR -d 6', { associationType: 'Physical', 'containedEntityType[1]': '[Physical] GPU' }],
  ['platform GetPDR -t fruRecord', [{ FRURecordSetIdentifier: 1, entityType: '[Physical] Add-in Card' }]],
  ['platform GetPDR -d 8', { PDRType: 'OEM PDR', data: expect.stringMatching(/^000102.{292}95$/) }],
  ['platform GetPDR -i 8', [1, 2, 3, 4, 5, 7].map((recordHandle) => ({ recordHandle }))],
  ['platform GetPDR -i 9', []],
  ['platform GetSensorReading -i 1 -r 0', { presentState: 'Sensor Normal', presentReading: 525 }],
  ['platform GetStateSensorReadings -i 2 -r 0', { compositeSensorCount: 2, 'eventState[1]': '1' }],
  ['platform GetStateSensorReadings -i 2 -r 0 -s 1', { 'presentState[0]': 'Normal(1)' }],
  ['fru GetFruRecordTableMetadata', { FRUTableLength: 70, 'Total number of records in table': 2 }],
  ['fru GetFruRecordTable', [
    [{ 'FRU Record Type': 'General(1)' }, {}, {}, { 'FRU Field Value': 'SIM8' }, { 'FRU Field Value': '5703' }],
    [{}, {}, {}, { 'FRU Field Type': 'CC(6)', 'FRU Field Value': '0x2e 0x2d ' }],
  ]],
  ['bios GetBIOSTable -t 0', { 0: 'BootMode', 5: 'SlotCount' }],
  ['bios GetBIOSTable -t attributetable', [{ DefaultValueStringHandle: '1(Normal)' }, { StringType: '0x01' }, { ScalarIncrement: 5 }, { AttributeType: 'BIOSIntegerReadOnly' }]],
  ['bios GetBIOSTable -t 2', [{ 'CurrentValueStringHandleIndex[0]': 'Normal' }, { CurrentString: 'gpu-host' }, { CurrentValue: 30 }, {}]],
  ['oem-ibm GetAlertStatus -i 0', { 'rack entry': '0xff000030', 'pri cec node': '0x00008030' }],
  ['oem-ibm GetFileTable', [{ FileHandle: '0', FileNameLength: 11 }, { FileTraits: 4 }]],
])('%s', async (line, expected) => expect(await json(line)).toMatchObject(expected));

// prettier-ignore
test.each([
  ['base SetTID -t 77', 'base GetTID', { Response: 77 }],
  ['platform SetNumericEffecterValue -i 3 -s 2 -d 450', 'platform GetNumericEffecterValue -i 3', { presentValue: 450 }],
  ['platform SetStateEffecterStates -i 4 -c 2 -d 0 0 1 3', 'platform GetStateEffecterStates -i 4', { 'presentState[0]': 1, 'presentState[1]': 3 }],
  ['bios SetDateTime -d 20280229120000', 'bios GetDateTime', { Response: expect.stringMatching(/^2028-02-29 12:0.:..$/) }],
  [`${setAttribute} BootMode -d Recovery`, `${getAttribute} BootMode`, { CurrentValue: 'Recovery' }],
  [`${setAttribute} FanFloor -d 45`, `${getAttribute} FanFloor`, { CurrentValue: 45 }],
  [`${setAttribute} HostName -d ${'x'.repeat(90)}`, `${getAttribute} HostName`, { CurrentValue: 'x'.repeat(90) }],
])('what is set is read back: %s', async (set, get, expected) => {
  await json(`${set} -m 9`);
  expect(await json(`${get} -m 9`)).toMatchObject(expected);
});

test('raw prints both messages', async () => {
  expect((await pldmtool('raw -d 0x80 0x00 0x04 0x00 0x00')).stdout).toMatch(
    /^pldmtool: Tx: 8(.) 00 04 00 00 \npldmtool: Rx: 0\1 00 04 00 1d 00 00 00 00 00 00 80 \n$/,
  );
});

test.each(['platform GetPDR -a', 'fru GetFruRecordTable', 'bios GetBIOSTable -t 2'])(
  'the size of the parts makes no difference: %s',
  async (line) => {
    const usual = await json(line);
    for (terminus.partSize of [9, 1000]) expect(await json(line)).toEqual(usual);
  },
);

test("a numeric effecter's record may have pldmd's padding", async () => {
  const body = Buffer.alloc(74);
  body.writeUInt8(200, 44);
  body.writeUInt8(7, 70);
  const data = encode(pdr, { handle: 1, version: 1, type: 9, changeNumber: 0, body });
  odd.on(table.getPdr, () => ({ nextRecordHandle: 0, nextHandle: 0, position: 'whole', data }));
  expect(await json('platform GetPDR -d 0 -m 9')).toMatchObject({ maxSettable: 200, ratedMin: 7 });
});

test('a version may come without a CRC, as from pldmd', async () => {
  const data = Buffer.of(0x61, 0xff, 0x10, 0xf3);
  odd.on(table.getVersion, () => ({ nextHandle: 0, position: 'whole', data }));
  expect(await json('base GetPLDMVersion -t 0 -m 9')).toMatchObject({ Response: '3.10a' });
});

test('-n asks again', async () => {
  terminus.fault = times(1, silent);
  expect(await json('base GetTID -n 50 --timeout 100')).toEqual({ Response: 8 });
});

test('a bad record hides no other, and a broken chain keeps its start', async () => {
  const handlesOf = ({ stdout }) => JSON.parse(stdout).map(({ recordHandle }) => recordHandle);
  terminus.fault = times(1, damaged(-2));
  const bad = await pldmtool('platform GetPDR -a');
  expect([bad.status, handlesOf(bad)]).toEqual([4, [2, 3, 4, 5, 6, 7, 8]]);
  expect(bad.stderr).toContain('record 1.locator');
  terminus.fault = chainOfRecords(looping);
  const loop = await pldmtool('platform GetPDR -a');
  expect([loop.status, handlesOf(loop)]).toEqual([4, [0, 1, 2, 3]]);
});

// prettier-ignore
test.each([
  ['fru GetFruRecordTable', table.getFruTable, '0100 01 01 01 02 c8 41', 'value: needs 200 bytes'],
  ['fru GetFruRecordTable', table.getFruTable, '0100 01 09 01 02 01 41', 'fields.type: needs 1'],
  ['bios GetBIOSTable -t 0', table.getBiosTable, '0000 ffff 41424344', 'text: needs 65535 bytes'],
  ['oem-ibm GetFileTable', table.getFileTable, '00000000 0001 4142', 'name: needs 256 bytes'],
])('a right CRC does not excuse a wrong length: %s', async (line, command, entry, problem) => {
  const body = Buffer.from(entry.replaceAll(' ', ''), 'hex');
  const data = Buffer.concat([body, encode(u32, crc32(body))]);
  odd.on(command, () => ({ nextHandle: 0, position: 'whole', data }));
  expect(await pldmtool(`${line} -m 9`)).toMatchObject({ status: 4, stderr: expect.stringContaining(problem) });
});

// prettier-ignore
test.each([
  ['platform GetPDR -d 99', 1, 'refused: completion code 0x82 (invalid record handle)'],
  ['platform SetNumericEffecterValue -i 3 -s 2 -d 5000', 1, 'invalid data'],
  [`${setAttribute} SlotCount -d 2`, 1, 'invalid data'],
  ['raw -d 0x80 0 0x70', 1, 'unsupported command'],
  ['raw -d 0x80 2 0x11', 1, 'invalid length'],
  ['base SetTID -t 0', 2, 'from 1 to 254'],
  ['raw -d 0 0 2', 2, 'starts 0x80'],
  ['platform GetPDR -a -d 1', 2, 'exactly one of'],
  ['platform SetNumericEffecterValue -i 3 -s uint8 -d 256', 2, 'from 0 to 255'],
  ['platform SetStateEffecterStates -i 4 -c 2 -d 1 1', 2, 'needs 4 bytes'],
  ['bios SetDateTime -d 20270229120000', 2, 'not a date'],
  [`${setAttribute} BootMode -d Fast`, 2, 'Use one of Normal, Recovery'],
  ['base GetTID --timeout 20', 3, 'no reply', silent],
  ['base GetTID', 4, 'tid: needs 1 bytes', short],
  ['platform GetPDR -d 1', 4, 'data: needs 236 bytes, but 19 are left', damaged(13)],
  ['platform GetPDR -d 1', 4, 'body: needs 246 bytes, but 9 are left', damaged(23)],
  ['platform GetPDR -d 1', 4, 'record 1.locator: needs 254 bytes', damaged(-2)],
  ['platform GetStateSensorReadings -i 2 -r 0', 4, 'sensors', damaged(4)],
  ['bios GetDateTime', 4, 'not BCD', damaged(-1)],
  ...['fru GetFruRecordTable', 'bios GetBIOSTable -t 0', 'oem-ibm GetFileTable', 'base GetPLDMVersion -t 0']
    .map((line) => [line, 4, 'the CRC is', damaged(-1)]),
  ['platform GetPDR -a', 4, 'the PDR repository loop', chainOfRecords(looping)],
  ['platform GetPDR -a', 4, `over ${recordLimit}`, chainOfRecords(endless)],
  ['platform GetPDR -d 8', 4, 'record 8: the CRC is', damaged(-1)],
  ['platform GetPDR -d 1', 4, 'GetPDR loop', chainOfParts(table.getPdr, looping)],
  ['fru GetFruRecordTable', 4, `over ${pageLimit}`, chainOfParts(table.getFruTable, endless)],
  ['oem-ibm GetFileTable', 4, 'over 16 MiB', chainOfParts(table.getFileTable, endless, 60_000)],
].map(([line, status, problem, fault]) => [line, status, problem, { fault }]))(
  '%s exits with %i: %s',
  async (line, status, problem, { fault }) => {
    terminus.fault = fault;
    expect(await pldmtool(line)).toMatchObject({ status, stderr: expect.stringContaining(problem) });
  },
);
