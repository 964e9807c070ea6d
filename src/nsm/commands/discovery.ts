// Message type 0: capability discovery.
import { mask, u8 } from '../../wire';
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

export const queryDeviceIdentification = command(0x09, 'QueryDeviceIdentification', {
  response: { deviceType: u8, instance: u8 },
});
