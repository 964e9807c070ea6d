// The PDR repository of every terminus: a card with a GPU on it.
import { encodeBody, pdr, pdrBodies, type PdrBodies, type StateSet } from '../../pldm/pdr';
import { defaultValue, encode } from '../../wire';
import type { Model } from './model';

export const ids = { temperature: 1, health: 2, powerCap: 3, indicator: 4 };
export const powerCap = { minSettable: 200, maxSettable: 1200, nominalValue: 1100 };

const healthSets = [
  { id: 1, size: 1, states: [1, 2, 3, 4] },
  { id: 13, size: 1, states: [1, 2] },
];
export const indicatorSets: StateSet[] = [
  { id: 17, size: 1, states: [1, 2] },
  { id: 10, size: 1, states: [1, 2, 3] },
];

const card = { type: 68, instance: 1, containerId: 0 };
const gpu = { type: 152, instance: 1, containerId: 1 };
const common = { terminusHandle: 1, entity: gpu };
const conversion = { resolution: 1, offset: 0, accuracy: 0, plusTolerance: 0, minusTolerance: 0 };

/** Fields that are left out are zero. */
function record<K extends keyof PdrBodies>(
  type: K,
  fields: Partial<PdrBodies[K]>,
): { type: K; body: Buffer } {
  const plain = defaultValue<object>(pdrBodies[type]) as PdrBodies[K];
  return { type, body: encodeBody(type, { ...plain, ...fields }) };
}

/** Handles count from 1. */
export function recordsOf({ eid, tid }: Model): Buffer[] {
  const records = [
    record('terminusLocator', {
      ...common,
      isValid: true,
      tid,
      locatorType: 1,
      locator: Buffer.of(eid),
    }),
    record('numericSensor', {
      ...{ ...common, id: ids.temperature, conversion, isLinear: true, updateInterval: 0.5 },
      ...{ unit: { base: 2, modifier: -1, rate: 0 }, dataSize: 'sint16', rangeFormat: 'real32' },
      ...{ minReadable: -400, maxReadable: 1250, supportedThresholds: 0x03, rangeSupport: 0x08 },
      ...{ warningHigh: 850, criticalHigh: 900 },
    }),
    record('stateSensor', { ...common, id: ids.health, stateSets: healthSets }),
    record('numericEffecter', {
      ...{ ...common, id: ids.powerCap, conversion, isLinear: true, rangeSupport: 0x01 },
      ...{ unit: { base: 7, modifier: 0, rate: 0 }, dataSize: 'uint16', rangeFormat: 'uint16' },
      ...powerCap,
    }),
    record('stateEffecter', { ...common, id: ids.indicator, stateSets: indicatorSets }),
    record('entityAssociation', { containerId: 1, container: card, children: [gpu] }),
    record('fruRecordSet', { ...common, recordSetId: 1, entity: card }),
    { type: 127, body: Buffer.from(Array.from({ length: 150 }, (_, index) => index)) },
  ];
  return records.map((one, index) =>
    encode(pdr, { ...one, handle: index + 1, version: 1, changeNumber: 1 }),
  );
}
