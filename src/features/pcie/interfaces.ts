import { dbusInterface, enumeration } from '../../dbus/schema';

export const functionCount = 8;

const functionFacts = [
  'ClassCode',
  'DeviceClass',
  'DeviceId',
  'FunctionType',
  'RevisionId',
  'SubsystemId',
  'SubsystemVendorId',
  'VendorId',
] as const;

export type FunctionFacts = Record<(typeof functionFacts)[number], string>;

const functions = Array.from({ length: functionCount }, (_, number) =>
  functionFacts.map((fact) => [`Function${number}${fact}`, 's'] as const),
);

const generation = enumeration('~Inventory.Item.PCIeSlot.Generations', 'Unknown');
const pcieType = enumeration('~Inventory.Item.PCIeDevice.PCIeTypes', 'Unknown');

export const pcieDevice = dbusInterface('~Inventory.Item.PCIeDevice', {
  DeviceType: 's',
  GenerationInUse: generation,
  GenerationSupported: generation,
  PCIeType: pcieType,
  MaxPCIeType: pcieType,
  LanesInUse: 'z',
  MaxLanes: 'z',
  ...Object.fromEntries(functions.flat()),
});

export const pcieSlot = dbusInterface('~Inventory.Item.PCIeSlot', {
  Generation: generation,
  HotPluggable: 'b',
  Lanes: 'z',
  SlotType: enumeration('~Inventory.Item.PCIeSlot.SlotTypes', 'Unknown'),
});

export const pcieClock = dbusInterface('~Inventory.Decorator.PCIeRefClock', {
  PCIeReferenceClockCount: 't',
  PCIeReferenceClockEnabled: 'b',
});

export const nvlinkClock = dbusInterface('com.nvidia.NVLink.NVLinkRefClock', {
  NVLinkReferenceClockEnabled: 'b',
});

export const aerStatus = dbusInterface(
  'com.nvidia.PCIe.AERErrorStatus',
  { AERCorrectableErrorStatus: 's', AERUncorrectableErrorStatus: 's' },
  { ClearAERStatus: '->o' },
);

export const ltssm = dbusInterface('~PCIe.LTSSMState', {
  LTSSMState: enumeration('~PCIe.LTSSMState.State', 'NA'),
});

export const laneErrors = dbusInterface('~Metrics.LanError', { RXErrorsPerLane: 'au' });
