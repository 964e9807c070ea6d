// Message type 6: the firmware that a root of trust protects.
import { bool, enumeration, flags, given, list, mask, struct, text } from '../../wire';
import { u16, u32, u64, u8 } from '../../wire';
import { tagged } from '../aggregate';
import { commandsOfType } from '../command';

const command = commandsOfType(6);

const component = { classification: u16, identifier: u16, index: u8 };

const slots = {
  id: [6, u8],
  version: [7, text()],
  comparisonStamp: [8, u32],
  buildType: [9, enumeration(u8, { development: 0, release: 1 })],
  signingType: [10, enumeration(u8, { debug: 0, production: 1, external: 2, dot: 4 })],
  writeProtected: [4, bool],
  state: [
    11,
    enumeration(u8, {
      unknown: 0,
      activated: 1,
      pendingActivation: 2,
      staged: 3,
      writeInProgress: 4,
      inactive: 5,
      failedAuthentication: 6,
    }),
  ],
  securityVersion: [12, u16],
  keyIndex: [14, u16],
} as const;

export const getRotState = command(0x01, 'GetRotInformation', {
  request: component,
  response: tagged(
    {
      backgroundCopyPolicy: [1, u8],
      activeSlot: [2, u8],
      activeKeySet: [3, u8],
      minSecurityVersion: [13, u16],
      inbandUpdatePolicy: [15, u8],
      bootStatus: [16, u64],
      currentInbandUpdatePolicy: [17, u8],
      currentBackgroundCopyPolicy: [18, u8],
      sku: [19, u32],
      slotCount: [5, u8],
    },
    { slots },
  ),
});

export const irreversibleConfig = command(0x02, 'IrreversibleConfig', {
  request: { action: enumeration(u8, { query: 0, disable: 1, enable: 2 }) },
  variants: {
    query: { when: { action: 'query' }, response: { enabled: bool } },
    disable: { when: { action: 'disable' }, response: {} },
    enable: { when: { action: 'enable' }, response: { nonce: u64 } },
  },
  secret: true,
});

/** The indices of revoked keys. */
const revoked = given(['maskSize'], mask);

export const getKeyPermissions = command(0x03, 'QueryFWCodeAuthKey', {
  request: component,
  response: {
    activeKey: u16,
    pendingKey: u16,
    maskSize: u8,
    activeRevoked: revoked,
    pendingRevoked: revoked,
    fuseRevoked: revoked,
    pendingFuseRevoked: revoked,
  },
});

const update = {
  to: enumeration(u8, { mostRestrictive: 0, specified: 1 }),
  ...component,
  nonce: u64,
};

/** What makes the change take effect. */
const activation = flags(u32, {
  automatic: 0,
  selfContained: 1,
  mediumSpecificReset: 2,
  systemReboot: 3,
  dcPowerCycle: 4,
  acPowerCycle: 5,
  warmReset: 16,
  hotReset: 17,
  functionLevelReset: 18,
});

export const updateKeyPermissions = command(0x04, 'UpdateCodeAuthKeyPerm', {
  request: { ...update, maskSize: u8, revoked },
  response: activation,
  secret: true,
});

export const getSecurityVersion = command(0x05, 'QueryFirmwareSecurityVersion', {
  request: component,
  response: { active: u16, pending: u16, minimum: u16, pendingMinimum: u16 },
});

export const updateMinSecurityVersion = command(0x06, 'UpdateMinSecurityVersion', {
  request: { ...update, version: u16 },
  response: activation,
  secret: true,
});

/** `size` counts the value and the lifespan: 5 for `sku`, and otherwise 2. */
export const setRotProperty = command(0x08, 'SetRotProperty', {
  request: {
    ...component,
    property: enumeration(u8, { redundancy: 0, inbandUpdate: 1, sku: 2 }),
    size: u8,
    value: given(['property'], (name: unknown) => (name === 'sku' ? u32 : u8)),
    lifespan: enumeration(u8, { persistent: 0 }, 'open'),
  },
});

const copyStatus = enumeration(u8, {
  notTriggered: 0,
  inProgress: 1,
  complete: 2,
  failed: 3,
  noValidImage: 4,
  writeProtected: 5,
  flashAccessFailed: 6,
  verificationFailed: 7,
});

export const imageCopyControl = command(0x09, 'ImageCopyControl', {
  request: {
    action: enumeration(u8, { query: 0, start: 1 }),
    components: list(struct(component), u8),
  },
  variants: {
    query: { when: { action: 'query' }, response: { status: copyStatus, progress: u8 } },
  },
});
