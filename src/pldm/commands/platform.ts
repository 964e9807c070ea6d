// Platform monitoring and control (DSP0248).
import { bool, bytes, enumeration, type Field, given, list, prefixed } from '../../wire';
import { reserved, struct, u16, u32, u8 } from '../../wire';
import { commandsOfType, pldmTypes } from '../command';
import { dataSize, reading } from '../fields';
import { cursor, nextPart, transferRefusals } from '../transfer';

const command = commandsOfType(pldmTypes.platform);

const sensorStates = { presentState: u8, previousState: u8, eventState: u8 };
const sensorRefusals = { invalidSensor: 0x80, rearmUnavailable: 0x81 };
const effecterRefusals = { invalidEffecter: 0x80 };

export const getSensorReading = command(0x11, 'GetSensorReading', {
  request: { sensorId: u16, rearm: bool },
  response: { dataSize, operationalState: u8, events: u8, ...sensorStates, reading },
  refusals: sensorRefusals,
});

export const getStateSensorReadings = command(0x21, 'GetStateSensorReadings', {
  request: { sensorId: u16, rearm: u8, gap: reserved(1) },
  response: { sensors: list(struct({ operationalState: u8, ...sensorStates }), u8) },
  refusals: sensorRefusals,
});

export const setNumericEffecterValue = command(0x31, 'SetNumericEffecterValue', {
  request: { effecterId: u16, dataSize, value: reading },
  refusals: effecterRefusals,
});

export const getNumericEffecterValue = command(0x32, 'GetNumericEffecterValue', {
  request: { effecterId: u16 },
  response: { dataSize, operationalState: u8, pendingValue: reading, presentValue: reading },
  refusals: effecterRefusals,
});

export const setStateEffecterStates = command(0x39, 'SetStateEffecterStates', {
  request: { effecterId: u16, changes: list(struct({ isSet: bool, state: u8 }), u8) },
  refusals: { ...effecterRefusals, invalidState: 0x81, unsupportedState: 0x82 },
});

export const getStateEffecterStates = command(0x3a, 'GetStateEffecterStates', {
  request: { effecterId: u16 },
  response: {
    effecters: list(struct({ operationalState: u8, pendingState: u8, presentState: u8 }), u8),
  },
  refusals: effecterRefusals,
});

/** Where a record's header has its change number, which each later part is asked for with. */
const changeNumberOffset = 6;

export const getPdr = command(0x51, 'GetPDR', {
  request: { recordHandle: u32, ...cursor, mostBytes: u16, changeNumber: u16 },
  response: {
    nextRecordHandle: u32,
    nextHandle: u32,
    // Not the codes of other transfers.
    position: enumeration(u8, { whole: 5, start: 0, middle: 1, end: 4 }),
    data: prefixed(u16, bytes()),
    crc: given(['position'], (position: unknown): Field<number | undefined> =>
      position === 'end' ? u8 : reserved(0),
    ),
  },
  nextPage(response, request) {
    const { data } = response;
    const hasHeader = request.operation === 'first' && data.length >= changeNumberOffset + 2;
    const changeNumber = hasHeader ? data.readUInt16LE(changeNumberOffset) : request.changeNumber;
    return nextPart(response, { ...request, changeNumber });
  },
  refusals: {
    ...transferRefusals,
    invalidRecordHandle: 0x82,
    invalidChangeNumber: 0x83,
    transferTimeout: 0x84,
  },
});
