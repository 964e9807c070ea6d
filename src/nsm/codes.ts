import { describeCode, Refusal } from '../mctp/refusal';

export const completionCodes = {
  success: 0x00,
  error: 0x01,
  invalidData: 0x02,
  invalidDataLength: 0x03,
  notReady: 0x04,
  unsupportedCommand: 0x05,
  unsupportedMessageType: 0x06,
  accepted: 0x7d,
  busy: 0x7e,
  busAccessError: 0x7f,
  invalidStateForCommand: 0x80,
  invalidRequestType: 0x81,
} as const;

export const reasonCodes = {
  none: 0x00,
  invalidPci: 0x01,
  invalidRqd: 0x02,
  timeout: 0x03,
  downstreamTimeout: 0x04,
  i2cNackOnAddress: 0x05,
  i2cNackOnData: 0x06,
  i2cNackOnRepeatedStart: 0x07,
  nvlinkPortInvalid: 0x08,
  nvlinkPortDisabled: 0x09,
  notSupported: 0x0a,
  propertyUnsupported: 0x100,
  volatileLifespanUnsupported: 0x101,
  persistentLifespanUnsupported: 0x102,
  bootIncomplete: 0x103,
  updateRunning: 0x104,
  imageCopyRunning: 0x105,
  imageCopyComplete: 0x106,
  flashWearMitigation: 0x107,
  incompleteComponentSet: 0x108,
  // Device ownership transfer.
  internalError: 0x2000,
  invalidState: 0x2001,
  signatureVerificationFailed: 0x2002,
  storageError: 0x2003,
  lockDisabled: 0x2004,
  keyMismatch: 0x2005,
  invalidUnlockType: 0x2006,
  invalidUnlockMethod: 0x2007,
  cryptoError: 0x2008,
  blobCreationFailed: 0x2009,
  invalidStateForLock: 0x200a,
  invalidStateForUnlock: 0x200b,
  invalidStateForDisable: 0x200c,
  invalidStateForKeyRotation: 0x200d,
  invalidStateForKeyInstall: 0x200e,
  nullPointer: 0x200f,
  fuseIncrementFailed: 0x2010,
  recoveryFailed: 0x2011,
  invalidCommand: 0x2012,
  unsupportedOwnershipCommand: 0x202e,
  invalidLength: 0x202f,
} as const;

export const deviceTypes = {
  GPU: 0,
  Switch: 1,
  PCIeBridge: 2,
  Baseboard: 3,
  EROT: 4,
  MctpBridge: 5,
  CPU: 6,
} as const;

export class DeviceError extends Refusal {
  override readonly name = 'DeviceError';

  constructor(
    readonly completionCode: number,
    readonly reasonCode = 0,
  ) {
    const completion = describeCode(completionCodes, completionCode);
    super(`completion code ${completion}, reason ${describeCode(reasonCodes, reasonCode)}`);
  }
}
