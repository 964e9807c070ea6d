// Message type 4: debug tokens.
import { bitfields, bytes, enumeration, given, reserved, struct } from '../../wire';
import { u16, u16be, u32, u8 } from '../../wire';
import { commandsOfType } from '../command';

const command = commandsOfType(4);

/** One piece of a token. `remaining` counts the bytes after it. */
export const installToken = command(0x01, 'InstallToken', {
  request: { offset: u32, size: u32, remaining: u32, data: given(['size'], bytes) },
  version: 2,
  secret: true,
});

export const eraseToken = command(0x02, 'EraseToken', { request: { tokenType: u32 } });

export const queryToken = command(0x03, 'QueryToken', { response: { tlv: bytes() }, secret: true });

const opcode = enumeration(u8, { rmcs: 0, rmdt: 1, crcs: 2, crdt: 3, linkxFrc: 4 });

/** What the `request` of `getTokenParameters` holds. It is signed whole, so it stays bytes there. */
export const tokenRequest = struct({
  version: u16,
  size: u16,
  gap1: reserved(20),
  deviceUuid: bytes(8),
  deviceType: enumeration(u16, { erot: 1, gpu: 2, nvSwitch: 3, cx7: 4 }),
  gap2: reserved(2),
  opcode,
  status: enumeration(u8, {
    ok: 0,
    alreadyApplied: 1,
    notSupported: 2,
    noKeyConfigured: 3,
    interfaceNotAllowed: 4,
  }),
  device: bitfields(u16, { index: 12, spare: 4 }),
  keypairUuid: bytes(16),
  baseMac: bytes(8),
  psid: bytes(16),
  gap3: reserved(3),
  firmware: struct({ major: u8, minor: u16be, build: u16be }),
  sourceAddress: bytes(16),
  sessionId: u16,
  gap4: reserved(1),
  challengeVersion: u8,
  challenge: bytes(32),
});

export const getTokenParameters = command(0x54, 'QueryTokenParameters', {
  request: { opcode },
  response: { request: bytes(140) },
  secret: true,
});

export const provideToken = command(0x55, 'ProvideToken', {
  request: { token: bytes() },
  version: 2,
  secret: true,
});

export const disableTokens = command(0x56, 'DisableTokens');

const tokenType = enumeration(u8, { frc: 2, crcs: 5, crdt: 6, debugFirmware: 7 });

export const getTokenStatus = command(0x57, 'QueryTokenStatus', {
  request: { tokenType },
  response: {
    tokenType,
    gap: reserved(1),
    detail: enumeration(u8, {
      none: 0,
      noDebugSession: 1,
      firmwareNotSecured: 2,
      endRequestNotAccepted: 3,
      queryDisallowed: 4,
      debugSessionActive: 5,
    }),
    status: enumeration(u8, {
      debugSessionEnded: 0,
      operationFailure: 1,
      debugSessionActive: 2,
      noTokenApplied: 3,
      challengeProvided: 4,
      installationTimeout: 5,
      tokenTimeout: 6,
    }),
    timeLeft: u32,
  },
});

/** 8 bytes, or any number on newer devices. */
export const getDeviceId = command(0x58, 'QueryDeviceIds', { response: { id: bytes() } });
