// Message type 0: capability discovery and event set-up.
import { bytes, enumeration, given, mask, u16, u32, u64, u8 } from '../../wire';
import { tagged, unsignedSample } from '../aggregate';
import { commandsOfType } from '../command';

const command = commandsOfType(0);

export const ping = command(0x00, 'Ping');

export const getSupportedMessageTypes = command(0x01, 'GetSupportedMessageTypes', {
  response: { messageTypes: mask(32) },
});

export const getSupportedCommandCodes = command(0x02, 'GetSupportedCommandCodes', {
  request: { messageType: u8 },
  response: { codes: mask(32) },
});

const eventIds = mask(8);

export const getSupportedEventSources = command(0x03, 'GetSupportedEventSources', {
  request: { messageType: u8 },
  response: { eventIds },
});

export const getEventSources = command(0x04, 'GetCurrentEventSources', {
  request: { messageType: u8 },
  response: { eventIds },
});

export const setEventSources = command(0x05, 'SetCurrentEventSources', {
  request: { messageType: u8, eventIds },
});

export const setEventSubscription = command(0x06, 'SetEventSubscription', {
  request: { mode: enumeration(u8, { off: 0, poll: 1, push: 2 }), receiverEid: u8 },
});

export const getEventSubscription = command(0x07, 'GetEventSubscription', {
  response: { receiverEid: u8 },
});

export const getEventLogRecord = command(0x08, 'GetEventLogRecord', {
  request: { by: enumeration(u8, { handle: 0, seconds: 1 }), selector: u32 },
  response: { messageType: u8, eventId: u8, handle: u32, time: u64, data: bytes() },
});

export const queryDeviceIdentification = command(0x09, 'QueryDeviceIdentification', {
  response: { deviceType: u8, instance: u8 },
});

export const configureEventAcknowledgement = command(0x0a, 'ConfigureEventAcknowledgement', {
  request: { messageType: u8, eventIds },
  response: { eventIds },
});

const gpioLines = { offset: u16, lineCount: u16 };
/** `high` counts from `offset`. */
const gpioState = {
  ...gpioLines,
  high: given(['lineCount'], (count: number) => mask(Math.ceil(count / 8))),
};

export const getGpioState = command(0x0f, 'GetGpioState', {
  request: gpioLines,
  response: gpioState,
});

export const setGpioState = command(0x10, 'SetGpioState', {
  request: gpioState,
  response: gpioState,
});

export const getDeviceCapabilities = command(0x11, 'GetDeviceCapabilitiesV2', {
  response: tagged({
    timestamps: [0, enumeration(u8, { none: 0, epoch: 1, monotonic: 2 })],
    inputBufferSize: [1, unsignedSample],
  }),
});

const piece = { nextTransferHandle: u16, eventHandle: u16 };
const recordHead = { messageType: u8, version: u8, eventId: u8, eventClass: u8, state: u16 };

export const getEventLogRecordV2 = command(0x12, 'GetEventLogRecordV2', {
  request: {
    mode: enumeration(u8, { read: 0, acknowledge: 1 }),
    eventHandle: u16,
    transferHandle: u16,
  },
  response: { ...piece, data: bytes() },
  variants: {
    first: {
      when: { mode: 'read', transferHandle: 0 },
      response: { ...piece, ...recordHead, data: bytes() },
    },
  },
  nextPage: ({ nextTransferHandle: transferHandle }, request) =>
    request.mode === 'read' && transferHandle !== 0 ? { ...request, transferHandle } : undefined,
});
