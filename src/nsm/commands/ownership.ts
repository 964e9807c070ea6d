// Message type 6: device ownership transfer (DOT). The CAK signs code, and the LAK locks it in.
import { bool, bytes, enumeration, u16, u32, u8 } from '../../wire';
import { commandsOfType } from '../command';

const command = commandsOfType(6);

const version = 2;
const guarded = { version, secret: true } as const;

const key = bytes(148);
const challenge = bytes(32);
const signature = bytes(1840);
const blob = bytes(1024);

export const getDotInformation = command(0x20, 'DotGetInfo', {
  response: {
    version: u16,
    fuseChange: enumeration(u8, { none: 0, inProgress: 1, completed: 2 }),
    transfersLeft: u8,
    blob,
  },
  ...guarded,
});

export const installCak = command(0x21, 'DotCakInstall', {
  request: { cak: key, lak: key, forbidLock: bool, minSecurityVersion: u32 },
  ...guarded,
});

export const lockOwnership = command(0x22, 'DotLock', {
  request: { cak: key, lak: key, unlockMethod: u32, challenge, signature },
  response: { blob },
  ...guarded,
});

export const unlockOwnership = command(0x23, 'DotUnlock', { request: { signature }, ...guarded });

export const rotateCak = command(0x24, 'DotCakRotate', {
  request: { cak: key, signature },
  response: { blob },
  ...guarded,
});

export const overrideOwnership = command(0x26, 'DotOverride', {
  request: { signature },
  ...guarded,
});

export const getUnlockChallenge = command(0x27, 'DotUnlockChallenge', {
  request: { by: enumeration(u32, { owner: 1, vendor: 2 }) },
  response: { challenge },
  ...guarded,
});

export const recoverOwnership = command(0x28, 'DotRecovery', { request: { blob }, ...guarded });

export const bypassCak = command(0x29, 'DotCakBypass', { version });

export const getDotStatus = command(0x2a, 'DotGetStatus', {
  response: { status: enumeration(u8, { uninitialized: 0, volatile: 1, locked: 2, disabled: 3 }) },
  version,
});
