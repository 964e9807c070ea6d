import * as table from '../../../nsm/commands';
import { DeviceError } from '../../../nsm/codes';
import { lazily, type Part, range, refuse } from '../part';

/** The one that NVIDIA's mock hands out, which scripts may have built in. */
const nonce = 123_456_789n;
const refusals = { configurationDisabled: 0x87, wrongNonce: 0x88 };
const activeKey = 3;
const securityVersion = 4;
const maskSize = 8;

export const firmware: Part = ({ device: { instance }, on, onWrite }) => {
  const componentOf = lazily(() => ({
    minimum: 1,
    revoked: [0],
    redundancy: 1,
    inbandUpdate: 1,
    sku: 0,
  }));
  let isUnlocked = false;
  const authorize = (request: { nonce: bigint }): void => {
    if (!isUnlocked) throw new DeviceError(refusals.configurationDisabled);
    if (request.nonce !== nonce) throw new DeviceError(refusals.wrongNonce);
  };

  const { query, enable, disable } = table.irreversibleConfig.of;
  on(query, () => ({ enabled: isUnlocked }));
  on(enable, () => {
    isUnlocked = true;
    return { nonce };
  });
  onWrite(disable, () => (isUnlocked = false));

  onWrite(table.setRotProperty, ({ identifier, property, value }) =>
    Object.assign(componentOf(identifier), { [property]: value }),
  );
  on(table.imageCopyControl, () => {
    on(table.imageCopyControl.of.query, { status: 'complete', progress: 100 });
    return {};
  });
  on(table.imageCopyControl.of.query, { status: 'notTriggered', progress: 0 });

  on(table.getRotState, ({ identifier }, usual) => {
    const { minimum, redundancy, inbandUpdate, sku } = componentOf(identifier);
    return {
      ...usual(),
      backgroundCopyPolicy: redundancy,
      currentBackgroundCopyPolicy: redundancy,
      inbandUpdatePolicy: inbandUpdate,
      currentInbandUpdatePolicy: inbandUpdate,
      sku,
      minSecurityVersion: minimum,
      bootStatus: 1n,
      slotCount: 2,
      slots: range(2).map((id) => ({
        id,
        version: `01.04.${String(instance).padStart(4, '0')}.000${1 - id}`,
        comparisonStamp: 2 - id,
        buildType: 'release',
        signingType: 'production',
        writeProtected: false,
        state: id === 0 ? 'activated' : 'inactive',
        securityVersion,
        keyIndex: activeKey,
      })),
    };
  });

  on(table.getKeyPermissions, ({ identifier }) => {
    const { revoked } = componentOf(identifier);
    const byImage = range(activeKey);
    return {
      activeKey,
      pendingKey: activeKey,
      maskSize,
      activeRevoked: byImage,
      pendingRevoked: byImage,
      fuseRevoked: revoked,
      pendingFuseRevoked: revoked,
    };
  });
  on(table.updateKeyPermissions, (request, usual) => {
    authorize(request);
    const component = componentOf(request.identifier);
    const keys = request.to === 'specified' ? request.revoked : range(activeKey);
    if (keys.some((key) => key >= 8 * maskSize)) refuse();
    component.revoked = [...new Set([...component.revoked, ...keys])];
    return { ...usual(), automatic: true };
  });

  on(table.getSecurityVersion, ({ identifier }) => {
    const { minimum } = componentOf(identifier);
    return { active: securityVersion, pending: securityVersion, minimum, pendingMinimum: minimum };
  });
  on(table.updateMinSecurityVersion, (request, usual) => {
    authorize(request);
    const component = componentOf(request.identifier);
    const version = request.to === 'specified' ? request.version : securityVersion;
    // Fuses only move forward, and never past the image that is running.
    if (version < component.minimum || version > securityVersion) refuse();
    component.minimum = version;
    return { ...usual(), automatic: true };
  });
};
