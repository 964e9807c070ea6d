// Message type 3: what a device is, and what it is rated for.
import { bytes, enumeration, type Field, reserved, scaled, struct } from '../../wire';
import { terminatedText, text, u32, u8, uuid, type Value } from '../../wire';
import { commandsOfType, selectedBy } from '../command';
import { megahertz, wattsOrUnset, wholePercent } from '../units';

const command = commandsOfType(3);

const property = <T>(id: number, value: Field<T>): [number, { value: Field<T> }] => [id, { value }];

const retimerVersion = struct({
  major: u8,
  gap1: reserved(1),
  minor: u8,
  gap2: reserved(1),
  buildHigh: u8,
  gap3: reserved(1),
  buildLow: u8,
  gap4: reserved(1),
});

export function retimerVersionText(version: Value<typeof retimerVersion>): string {
  return `${version.major}.${version.minor}.${256 * version.buildHigh + version.buildLow}`;
}

const properties = selectedBy('property', {
  boardPartNumber: property(0, text()),
  serialNumber: property(1, text()),
  marketingName: property(2, text()),
  devicePartNumber: property(3, text()),
  fruPartNumber: property(4, text()),
  memoryVendor: property(5, text()),
  memoryPartNumber: property(6, text()),
  memoryCapacity: property(7, scaled(u32, 1, 'MiB')),
  buildDate: property(8, text()),
  firmwareVersion: property(9, text()),
  guid: property(10, uuid),
  infoRomVersion: property(11, text()),
  length: property(12, u32),
  width: property(13, u32),
  height: property(14, u32),
  ratedDevicePower: property(15, wattsOrUnset),
  minDevicePower: property(16, wattsOrUnset),
  maxDevicePower: property(17, wattsOrUnset),
  maxModulePower: property(18, wattsOrUnset),
  minModulePower: property(19, wattsOrUnset),
  ratedModulePower: property(20, wattsOrUnset),
  boostClock: property(21, megahertz),
  baseClock: property(22, megahertz),
  minEdppScaling: property(24, wholePercent),
  maxEdppScaling: property(25, wholePercent),
  minGraphicsClock: property(26, megahertz),
  maxGraphicsClock: property(27, megahertz),
  minMemoryClock: property(28, megahertz),
  maxMemoryClock: property(29, megahertz),
  ibGuid: property(30, bytes()),
  chassisSerialNumber: property(31, text()),
  traySlotNumber: property(32, u32),
  traySlotIndex: property(33, u32),
  /** This and the next count from 0. */
  hostId: property(34, u32),
  moduleId: property(35, u32),
  nvlinkPeerType: property(36, enumeration(u8, { direct: 0, bridge: 1 })),
  assetTag: property(37, text()),
  ratedBasePower: property(38, wattsOrUnset),
  minBasePower: property(39, wattsOrUnset),
  maxBasePower: property(40, wattsOrUnset),
  productName: property(41, text()),
  fpgaVersion: property(128, text()),
  retimer0Version: property(144, retimerVersion),
  retimer1Version: property(145, retimerVersion),
  retimer2Version: property(146, retimerVersion),
  retimer3Version: property(147, retimerVersion),
  retimer4Version: property(148, retimerVersion),
  retimer5Version: property(149, retimerVersion),
  retimer6Version: property(150, retimerVersion),
  retimer7Version: property(151, retimerVersion),
});

export const getInventory = command(0x0c, 'GetInventoryInformation', {
  request: { property: properties.selector },
  response: { value: bytes() },
  variants: properties.variants,
});

export const getDriverInfo = command(0x0e, 'GetDriverInfo', {
  response: {
    state: enumeration(u8, { unknown: 0, notLoaded: 1, loaded: 2 }),
    version: terminatedText,
  },
});
