import { byte, integer, listOf, objectName, objectPath } from '../../daemon/config/keys';
import { optional, type Parsed, record, text } from '../../daemon/config/keys';
import { operation } from '../../daemon/controls';
import { feature } from '../../daemon/feature';
import { deviceTypes } from '../../nsm/codes';
import { getClockOutputs } from '../../nsm/commands/baseboard';
import { clearPcieSource, getPcieGroup } from '../../nsm/commands/pcie';
import { chassisPath } from '../chassis/interfaces';
import { feed } from '../feed';
import { decorate, decoratorKeys, deviceTypeOf, publishAsset, publishUuid } from '../inventory';
import { associations, manufacturer, priority } from '../keys';
import { aerStatus, functionCount, type FunctionFacts, ltssm, nvlinkClock } from './interfaces';
import { hexadecimal, publishPcieClock, publishPcieDevice } from './link';

const types = ['NSM_ChassisPCIeDevice'];
const place = { ChassisName: objectName, Name: objectName };
const pathOf = ({ ChassisName, Name }: Parsed<typeof place>): string =>
  `${chassisPath(ChassisName)}/PCIeDevices/${Name}`;

/** An NSM device's own link. */
const device = 0;

const identity = feature({
  types,
  keys: {
    ...place,
    ...decoratorKeys,
    Associations: associations,
    Asset: optional(record(manufacturer)),
  },
  build(config, scope) {
    const path = pathOf(config);
    publishUuid(scope, path);
    decorate(scope, path, config);
    scope.associate(path, config.Associations);
    if (config.Asset) publishAsset(scope, path, 'devicePartNumber', config.Asset);
  },
});

const functions = feature({
  types,
  part: 'PCIeDevice',
  keys: {
    ...place,
    PCIeDevice: record({
      DeviceType: optional(text),
      Functions: optional(listOf(integer(0, functionCount - 1)), []),
    }),
  },
  build(config, scope) {
    const { DeviceType, Functions } = config.PCIeDevice;
    const row = publishPcieDevice(scope, pathOf(config), DeviceType, device, 'roundRobin');
    for (const number of Functions) {
      feed(scope, row, getPcieGroup.of.identity, { device }, 'static', (ids) => {
        const facts: FunctionFacts = {
          VendorId: hexadecimal(ids.vendorId & 0xffff, 4),
          DeviceId: hexadecimal(ids.deviceId & 0xffff, 4),
          SubsystemVendorId: hexadecimal(ids.subsystemVendorId & 0xffff, 4),
          SubsystemId: hexadecimal(ids.subsystemId & 0xffff, 4),
          ClassCode: '0x000000',
          RevisionId: '0x00',
          FunctionType: 'Physical',
          DeviceClass: 'ProcessingAccelerators',
        };
        const named = Object.entries(facts).map(([fact, is]) => [`Function${number}${fact}`, is]);
        return Object.fromEntries(named) as object;
      });
    }
  },
});

const advancedErrors = feature({
  types,
  part: 'PCIeDevice',
  keys: { ...place, PCIeDevice: record({}) },
  build(config, scope) {
    if (deviceTypeOf(scope) !== deviceTypes.GPU) return;
    const row = scope.publish(pathOf(config), aerStatus);
    const reading = feed(scope, row, getPcieGroup.of.aer, { device }, 'roundRobin', (aer) => ({
      AERCorrectableErrorStatus: hexadecimal(aer.correctableStatus, 8),
      AERUncorrectableErrorStatus: hexadecimal(aer.uncorrectableStatus, 8),
    }));
    operation(scope, row, 'ClearAERStatus', async () => {
      await scope.call(clearPcieSource, { device, group: 'aer', source: 0 });
      await reading.refresh();
    });
  },
});

// prettier-ignore
const trainingStates = [
  'Detect', 'Polling', 'Configuration', 'Recovery', 'RecoveryEQ', 'L0', 'L0s', 'L1', 'L1_PLL_PD',
  'L2', 'L1_CPM', 'L1_1', 'L1_2', 'HotReset', 'Loopback', 'Disabled', 'LinkDown', 'LinkReady',
  'LanesInSleep',
];

const training = feature({
  types,
  part: 'LTSSMState',
  keys: {
    ...place,
    LTSSMState: record({
      DeviceIndex: optional(byte, device),
      InventoryObjPath: optional(objectPath),
      Priority: priority,
    }),
  },
  build(config, scope) {
    const { DeviceIndex, InventoryObjPath = pathOf(config), Priority } = config.LTSSMState;
    feed(
      scope,
      scope.publish(InventoryObjPath, ltssm),
      getPcieGroup.of.ltssm,
      { device: DeviceIndex },
      Priority,
      ({ state }) => ({ LTSSMState: trainingStates[state] ?? 'IllegalState' }),
      { LTSSMState: 'NA' },
    );
  },
});

/** The bits of the PCIe clock outputs, by device type and then by instance. */
const clockBits: Partial<Record<number, readonly number[]>> = {
  [deviceTypes.GPU]: [0, 1, 2, 3, 4, 5, 6, 7],
  [deviceTypes.Switch]: [16, 17],
  [deviceTypes.PCIeBridge]: Array<number>(8).fill(22),
};

const clocks = feature({
  types,
  part: 'ClockOutputEnableState',
  keys: { ...place, ClockOutputEnableState: record({ InstanceNumber: optional(byte, 0) }) },
  build(config, scope) {
    const [path, instance] = [pathOf(config), config.ClockOutputEnableState.InstanceNumber];
    const type = deviceTypeOf(scope) ?? NaN;
    const bit = clockBits[type]?.[instance] ?? NaN;
    publishPcieClock(scope, path, bit, 'roundRobin');
    if (type !== deviceTypes.GPU) return;
    feed(
      scope,
      scope.publish(path, nvlinkClock),
      getClockOutputs,
      { buffer: 'nvhs' },
      'roundRobin',
      ({ enabled }) => ({ NVLinkReferenceClockEnabled: enabled.includes(bit) }),
      { NVLinkReferenceClockEnabled: false },
    );
  },
});

export const deviceParts = [identity, functions, advancedErrors, training, clocks];
