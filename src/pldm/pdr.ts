// Platform descriptor records (DSP0248), which say what sensors and effecters a terminus has.
import { bool, bytes, decode, encode, enumeration, f32, type Field, given } from '../wire';
import { list, mask, prefixed, s8, struct, u16, u32, u8, type Value, WireError } from '../wire';
import { chosenBy, dataSize, numberFormats, rangeFormat, reading } from './fields';

export const pdrType = enumeration(u8, {
  terminusLocator: 1,
  numericSensor: 2,
  stateSensor: 4,
  numericEffecter: 9,
  stateEffecter: 11,
  entityAssociation: 15,
  fruRecordSet: 20,
});

export const pdr = struct({
  handle: u32,
  version: u8,
  type: pdrType,
  changeNumber: u16,
  body: prefixed(u16, bytes()),
});
export type Pdr = Value<typeof pdr>;

/** Runs `read`, and names the record if its bytes are wrong. */
export function inRecord<T>(handle: number, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof WireError ? error.within(`record ${handle}`) : error;
  }
}

const entity = struct({ type: u16, instance: u16, containerId: u16 });
export type Entity = Value<typeof entity>;

const stateSet = struct({ id: u16, size: u8, states: given(['size'], mask) });
export type StateSet = Value<typeof stateSet>;

const unit = struct({ base: u8, modifier: s8, rate: u8 });
const conversion = struct({
  resolution: f32,
  offset: f32,
  accuracy: u16,
  plusTolerance: u8,
  minusTolerance: u8,
});

const sensor = { terminusHandle: u16, id: u16, entity, init: u8, hasNames: bool };
const effecter = { terminusHandle: u16, id: u16, entity, semanticId: u16, init: u8 };

const range = chosenBy('rangeFormat', numberFormats);
const normalRanges = { nominalValue: range, normalMax: range, normalMin: range };

const numericSensor = {
  ...sensor,
  unit,
  oemUnitHandle: u8,
  auxUnit: unit,
  auxRelation: u8,
  auxOemUnitHandle: u8,
  isLinear: bool,
  dataSize,
  conversion,
  hysteresis: reading,
  supportedThresholds: u8,
  volatility: u8,
  stateTransitionInterval: f32,
  updateInterval: f32,
  maxReadable: reading,
  minReadable: reading,
  rangeFormat,
  rangeSupport: u8,
  ...normalRanges,
  ...{ warningHigh: range, warningLow: range, criticalHigh: range, criticalLow: range },
  ...{ fatalHigh: range, fatalLow: range },
};

const numericEffecter = {
  ...effecter,
  hasNames: bool,
  unit,
  oemUnitHandle: u8,
  auxUnit: unit,
  auxOemUnitHandle: u8,
  isLinear: bool,
  dataSize,
  conversion,
  stateTransitionInterval: f32,
  transitionInterval: f32,
  maxSettable: reading,
  minSettable: reading,
  rangeFormat,
  rangeSupport: u8,
  ...normalRanges,
  ...{ ratedMax: range, ratedMin: range },
};

export const pdrBodies = {
  terminusLocator: struct({
    terminusHandle: u16,
    isValid: bool,
    tid: u8,
    containerId: u16,
    locatorType: u8,
    locator: prefixed(u8, bytes()),
  }),
  numericSensor: struct(numericSensor),
  stateSensor: struct({ ...sensor, stateSets: list(stateSet, u8) }),
  numericEffecter: struct(numericEffecter),
  stateEffecter: struct({ ...effecter, hasDescription: bool, stateSets: list(stateSet, u8) }),
  entityAssociation: struct({
    containerId: u16,
    isLogical: bool,
    container: entity,
    children: list(entity, u8),
  }),
  fruRecordSet: struct({ terminusHandle: u16, recordSetId: u16, entity }),
};
export type PdrBodies = { [K in keyof typeof pdrBodies]: Value<(typeof pdrBodies)[K]> };

const fields: { [K in keyof PdrBodies]: Field<PdrBodies[K]> } = pdrBodies;

/** OpenBMC's pldmd sends its C struct, in which a number of any format takes 4 bytes. */
const paddedEffecterSize = 74;
const paddedEffecter = struct(
  Object.fromEntries(
    Object.entries<Field<unknown>>(numericEffecter).map(([name, field]) => {
      const read: typeof field.read = (reader, siblings) => field.read(reader.section(4), siblings);
      return [name, field === reading || field === range ? { ...field, read } : field];
    }),
  ),
);

export function decodeBody<K extends keyof PdrBodies>(type: K, body: Buffer): PdrBodies[K] {
  const isPadded = type === 'numericEffecter' && body.length === paddedEffecterSize;
  return isPadded ? (decode(paddedEffecter, body) as PdrBodies[K]) : decode(fields[type], body);
}

export function encodeBody<K extends keyof PdrBodies>(type: K, body: PdrBodies[K]): Buffer {
  return encode(fields[type], body);
}
