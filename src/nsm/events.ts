// The events that a device sends unasked. A long-running result is part of message.ts.
import { bitfields, bytes, enumeration, type Field, flags, given, type Layout } from '../wire';
import { list, reserved, struct, text, u16, u32, u64, u8, type Value } from '../wire';
import { fabricManagerState } from './commands/ports';
import { celsius } from './units';

export interface NsmEvent<Data = unknown> {
  readonly name: string;
  readonly messageType: number;
  readonly id: number;
  readonly eventClass: number;
  readonly version: number;
  readonly data: Field<Data>;
}

const declared: NsmEvent[] = [];
export const allEvents: readonly NsmEvent[] = declared;

export function findEvent(messageType: number, id: number): NsmEvent | undefined {
  return allEvents.find((each) => each.messageType === messageType && each.id === id);
}

function event<L extends Layout>(
  [messageType, id]: [number, number],
  name: string,
  layout: L,
  { eventClass = 0, version = 0 } = {},
): NsmEvent<Value<L>> {
  const declaration = { name, messageType, id, eventClass, version, data: struct(layout) };
  declared.push(declaration);
  return declaration;
}

export const rediscoveryEvent = event([0, 1], 'Rediscovery', {});

export const gpioChangeEvent = event([0, 3], 'GpioChange', {
  nanoseconds: u64,
  changes: list(bitfields(u16, { line: 10, spare: 5, level: 1 }), u16),
});

export const portThresholdEvent = event([1, 0], 'PortThreshold', {
  port: u8,
  gap: reserved(3),
  crossed: flags(u32, {
    receiveErrors: 0,
    transmitDiscards: 1,
    symbolBer: 2,
    remotePhysicalErrors: 3,
    switchRelayErrors: 4,
    effectiveBer: 5,
    estimatedEffectiveBer: 6,
  }),
});

export const fabricManagerStateEvent = event([1, 1], 'FabricManagerState', fabricManagerState);

export const resetRequiredEvent = event([3, 0], 'ResetRequired', {});

export const xidEvent = event([3, 1], 'Xid', {
  flags: u8,
  gap: reserved(3),
  xid: u32,
  sequence: u32,
  /** Since 1970. */
  nanoseconds: u64,
  text: text(),
});

/** It has no data. Its state is the handle of a record for `getEventLogRecordV2`. */
export const cperEvent = event([3, 2], 'Cper', {}, { eventClass: 2 });

const version = 1;

export const systemConfigurationWantedEvent = event(
  [4, 0],
  'SystemConfigurationWanted',
  { kind: u8 },
  { version },
);

export const testConfigurationWantedEvent = event(
  [4, 1],
  'TestConfigurationWanted',
  { testId: u8 },
  { version },
);

export const testResultEvent = event(
  [4, 2],
  'TestResult',
  { testId: u8, error: u16, size: u8, data: given(['size'], bytes) },
  { version },
);

export const testFlowEvent = event(
  [4, 3],
  'TestFlow',
  { state: enumeration(u8, { running: 1, finished: 2 }) },
  { version },
);

export const inSystemTestCompleteEvent = event(
  [4, 4],
  'InSystemTestComplete',
  {
    gpuUuid: text(64),
    nanoseconds: u64,
    version: text(16),
    result: enumeration(u8, { fail: 0, pass: 1 }),
    status: u64,
    peakCelsius: celsius,
    meanCelsius: celsius,
  },
  { version },
);

export const configurationWantedEvent = event([5, 1], 'ConfigurationWanted', {});
