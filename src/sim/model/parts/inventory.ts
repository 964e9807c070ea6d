import * as table from '../../../nsm/commands';
import type { Command } from '../../../nsm/command';
import type { Value } from '../../../wire';
import { type Part, refuse } from '../part';
import { clockRatings, edppRating, powerRatings } from './limits';

type Forms = typeof table.getInventory.of;
type Properties = { [K in keyof Forms]?: Value<Forms[K]['response']>['value'] };

export const memoryMebibytes = 189_440;

const gpuProperties: Properties = {
  memoryVendor: 'Example Memory',
  memoryPartNumber: 'HBM-0000-A1',
  memoryCapacity: memoryMebibytes,
  ratedDevicePower: powerRatings.device.rated,
  minDevicePower: powerRatings.device.min,
  maxDevicePower: powerRatings.device.max,
  ratedModulePower: powerRatings.module.rated,
  minModulePower: powerRatings.module.min,
  maxModulePower: powerRatings.module.max,
  ratedBasePower: 700,
  minBasePower: 200,
  maxBasePower: 1000,
  baseClock: 1200,
  boostClock: clockRatings.graphics.max,
  minGraphicsClock: clockRatings.graphics.min,
  maxGraphicsClock: clockRatings.graphics.max,
  minMemoryClock: clockRatings.memory.min,
  maxMemoryClock: clockRatings.memory.max,
  minEdppScaling: edppRating.min,
  maxEdppScaling: edppRating.max,
};

export const inventory: Part = ({ device: { eid, type, instance, uuid }, on }) => {
  const serial = String(eid).padStart(3, '0');
  const retimers = Object.keys(table.getInventory.of)
    .filter((name) => name.startsWith('retimer'))
    .map((name, index) => [name, { major: 2, minor: 8, buildHigh: 0, buildLow: 40 + index }]);
  const properties: Properties = {
    boardPartNumber: `699-SIM00-0000-${serial}`,
    devicePartNumber: `SIM0-${serial}-A1`,
    fruPartNumber: `900-SIM00-0000-${serial}`,
    serialNumber: `1650000000${serial}`,
    chassisSerialNumber: '1810000000001',
    marketingName: `Simulated ${type}`,
    productName: `Simulated ${type}`,
    assetTag: `${type}-${instance}`,
    buildDate: '2025-02-01T00:00:00Z',
    firmwareVersion: '97.00.52.00.01',
    infoRomVersion: 'G000.0000.00.03',
    fpgaVersion: '1.2A',
    guid: uuid,
    ibGuid: Buffer.of(2, 0, 0, 0, 0, 0, 0, eid),
    length: 150,
    width: 90,
    height: 30,
    traySlotNumber: 1,
    moduleId: instance,
    ...(type === 'GPU' && gpuProperties),
    ...(Object.fromEntries(retimers) as Properties),
  };
  for (const [name, value] of Object.entries(properties)) {
    on(table.getInventory.of[name as keyof Forms] as Command, { value });
  }
  on(table.getInventory, ({ property }) => (typeof property === 'number' ? refuse() : undefined));
  on(table.getDriverInfo, { state: 'loaded', version: '570.00.01' });
};
