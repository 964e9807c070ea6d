// Message type 0: capability discovery and event set-up.
import { bytes, enumeration, mask, u16, u32, u64, u8 } from '../../wire';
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
const gpioState = { ...gpioLines, high: mask() };

export const getGpioState = command(0x0f, 'GetGpioState', {
  request: gpioLines,
  response: gpioState,
});

export const setGpioState = command(0x10, 'SetGpioState', {
  request: gpioState,
  response: gpioState,
});
