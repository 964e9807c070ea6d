// The records that an engineer would write for a device, from what it supports.
import type { ConfigValues } from '../../daemon/config/record';
import { inventoryRoot } from '../inventory';

export const sensorTypes = ['Temp', 'Power', 'Energy', 'Voltage'] as const;

export interface Findings {
  /** Such as `GPU_0`. */
  readonly name: string;
  readonly isGpu: boolean;
  hasInventory: boolean;
  hasPowerCap: boolean;
  hasDriver: boolean;
  hasEvents: boolean;
  /** By type: each sensor id, and whether the aggregate reply has it. */
  readonly sensors: Record<(typeof sensorTypes)[number], Map<number, boolean>>;
}

export const chassisOf = (name: string): string => `${inventoryRoot}/chassis/${name}`;
export const processorOf = (name: string): string => `${inventoryRoot}/accelerator/${name}`;

const link = (Forward: string, Backward: string, AbsolutePath: string): ConfigValues => ({
  Forward,
  Backward,
  AbsolutePath,
});

function inventory({
  name,
  isGpu,
  hasInventory,
  hasPowerCap,
  hasDriver,
}: Findings): ConfigValues[] {
  const Asset = { Type: 'NSM_Asset', Manufacturer: 'NVIDIA' };
  const chassis = {
    Type: 'NSM_Chassis',
    Name: name,
    Chassis: { Type: 'NSM_Chassis' },
    ChassisType: { Type: 'NSM_ChassisType', ChassisType: 'Module' },
    ...(hasInventory && { Asset }),
  };
  const processor = {
    Type: 'NSM_Processor',
    Name: name,
    InventoryObjPath: processorOf(name),
    Associations: [link('parent_chassis', 'all_processors', chassisOf(name))],
    ...(hasInventory && { Asset }),
    ...(hasPowerCap && { PowerCap: { Type: 'NSM_PowerCap', Priority: false } }),
  };
  const driver = {
    Type: 'NSM_GPU_SWInventory',
    Name: `${name}_Driver`,
    Manufacturer: 'NVIDIA',
    Associations: [link('inventory', 'software', processorOf(name))],
  };
  return isGpu ? [chassis, processor, ...(hasDriver ? [driver] : [])] : [chassis];
}

function sensors({ name, isGpu, sensors: found }: Findings): ConfigValues[] {
  const Associations = [link('chassis', 'all_sensors', chassisOf(name))];
  if (isGpu) Associations.push(link('processor', 'all_sensors', processorOf(name)));
  return sensorTypes.flatMap((type) =>
    Array.from(found[type], ([SensorId, Aggregated]) => ({
      Type: `NSM_${type}`,
      Name: `${name}_${type}_${SensorId}`,
      SensorId,
      Aggregated,
      Priority: type !== 'Voltage',
      Associations,
      ...(isGpu && { PhysicalContext: 'GPU' }),
    })),
  );
}

function events({ name }: Findings): ConfigValues[] {
  const entry = (
    type: string,
    Severity: string,
    MessageId: string,
    detail: string,
  ): ConfigValues => ({
    Type: `NSM_Event_${type}`,
    Name: `${name}_${type}`,
    Severity,
    MessageId,
    MessageArgs: [name, detail],
    OriginOfCondition: `/redfish/v1/Chassis/${name}`,
    LoggingNamespace: name,
  });
  const errors = 'ResourceEvent.1.0.ResourceErrorsDetected';
  // By message type: rediscovery and long-running results; port thresholds; resets and XIDs.
  const sources = { 0: [1, 2], 1: [0], 3: [0, 1] };
  return [
    { Type: 'NSM_EventSetting', Name: `${name}_Events`, EventGenerationSetting: 2 },
    ...Object.entries(sources).map(([MessageType, SubscribedEventIDs]) => ({
      Type: 'NSM_EventConfig',
      Name: `${name}_Events_${MessageType}`,
      MessageType,
      SubscribedEventIDs,
    })),
    entry('XID', 'Critical', errors, 'XID {EventMessageReason} {MessageTextString}'),
    entry('Threshold', 'Critical', errors, ''),
    entry('Reset_Required', 'Warning', 'Base.1.13.ResetRequired', 'ForceRestart'),
  ];
}

export function recordsFor(findings: Findings): ConfigValues[] {
  return [
    ...inventory(findings),
    ...sensors(findings),
    ...(findings.hasEvents ? events(findings) : []),
  ];
}
