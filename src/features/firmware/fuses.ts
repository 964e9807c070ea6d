// What a root of trust keeps in fuses: the revoked keys and the lowest version that may boot.
import { chosen, type Jobs } from '../../daemon/controls';
import type { DeviceScope, Reading } from '../../daemon/device-scope';
import { invalidArgument, unavailable } from '../../dbus/errors';
import type { Properties } from '../../dbus/schema';
import { DeviceError, completionCodes } from '../../nsm/codes';
import * as commands from '../../nsm/commands/firmware';
import { messageOf } from '../../system/text';
import type { Value } from '../../wire';
import * as schemas from './interfaces';
import type { Component } from './slot-records';

type Keys = Value<typeof commands.getKeyPermissions.response>;
type Activation = Value<typeof commands.updateKeyPermissions.response>;
type Outcome = Properties<typeof schemas.signingConfig>;

/** D-Bus has a byte for a key's index. */
const keyLimit = 0x100;

const updateMethods: Record<keyof Activation, string> = {
  automatic: 'Automatic',
  selfContained: 'SelfContained',
  mediumSpecificReset: 'MediumSpecificReset',
  systemReboot: 'SystemReboot',
  dcPowerCycle: 'DCPowerCycle',
  acPowerCycle: 'ACPowerCycle',
  warmReset: 'WarmReset',
  hotReset: 'HotReset',
  functionLevelReset: 'FLR',
};

/** By completion or reason code. Redfish clients see these words. */
const refusals: Partial<Record<number, string>> = {
  0x86: 'EFUSE Update Failed',
  0x87: 'IrreversibleConfig Disabled',
  0x88: 'Nonce Mismatch',
  0x89: 'Debug Token Installed',
  0x8a: 'Firmware Update or Background Copy InProgress',
  0x8b: 'Firmware Pending Activation',
};

const requestType = (name: string): 'mostRestrictive' | 'specified' =>
  chosen(name, '~Software.SecurityCommon.RequestTypes', {
    mostRestrictive: 'MostRestrictiveValue',
    specified: 'SpecifiedValue',
  });

function errorCode(error: unknown, argument: string): Outcome['ErrorCode'] {
  if (!(error instanceof DeviceError)) return [completionCodes.error, messageOf(error)];
  const { completionCode: code, reasonCode } = error;
  const otherwise = code === completionCodes.invalidData ? `Invalid ${argument}` : error.message;
  return [code, refusals[reasonCode] ?? refusals[code] ?? otherwise];
}

/** Sends a change of `argument`, and shows what activates it or why it was refused. */
async function burn(
  row: { update(outcome: Partial<Outcome>): void },
  argument: string,
  reading: Reading<unknown>,
  change: Promise<Activation>,
): Promise<void> {
  try {
    const activation = await change;
    const names = Object.entries(updateMethods) as [keyof Activation, string][];
    const UpdateMethod = names.filter(([bit]) => activation[bit]).map(([, name]) => name);
    row.update({ UpdateMethod, ErrorCode: [0, ''] });
  } catch (error) {
    row.update({ UpdateMethod: [], ErrorCode: errorCode(error, argument) });
    throw error;
  }
  await reading.refresh();
}

export function keyLists(
  keys: Keys,
  signer: keyof Keys & `${string}Key`,
  revoked: keyof Keys & `${string}Revoked`,
): Properties<typeof schemas.signingKeys> {
  const all = Array.from({ length: Math.min(8 * keys.maskSize, keyLimit) }, (_, key) => key);
  return {
    // 0xffff, for no key, becomes 0xff.
    SigningKeyIndex: Math.min(keys[signer], keyLimit - 1),
    RevokedKeys: all.filter((key) => keys[revoked].includes(key)),
    TrustedKeys: all.filter((key) => !keys[revoked].includes(key)),
  };
}

export function publishKeys(scope: DeviceScope, path: string, { id }: Component, jobs: Jobs): void {
  const current = scope.publish(path, schemas.signingKeys);
  const pending = scope.publish(`${path}/Settings`, schemas.signingKeys);
  const reading = scope.poll(commands.getKeyPermissions, id, 'roundRobin', (keys) => {
    current.update(keyLists(keys, 'activeKey', 'fuseRevoked'));
    pending.update(keyLists(keys, 'pendingKey', 'pendingFuseRevoked'));
  });

  const row = scope.publish(path, schemas.signingConfig);
  jobs.serve(row, 'RevokeKeys', ([type, nonce, indices]) => {
    const to = requestType(type);
    const revoked = [...indices];
    const maskSize = to === 'specified' ? reading.latest?.maskSize : 0;
    if (maskSize === undefined) throw unavailable('the device has not reported its keys yet');
    if (revoked.some((key) => key >= 8 * maskSize)) {
      const limit = `the device has ${8 * maskSize} keys`;
      throw invalidArgument(to === 'specified' ? limit : 'MostRestrictiveValue takes no keys');
    }
    const request = { to, ...id, nonce: BigInt(nonce), maskSize, revoked };
    return () =>
      burn(row, 'KeyIndexes', reading, scope.call(commands.updateKeyPermissions, request));
  });
}

export function publishSecurityVersion(
  scope: DeviceScope,
  path: string,
  { id }: Component,
  jobs: Jobs,
): void {
  const current = scope.publish(path, schemas.securityVersion);
  const pending = scope.publish(`${path}/Settings`, schemas.securityVersion);
  const reading = scope.poll(commands.getSecurityVersion, id, 'roundRobin', (versions) => {
    current.set('Version', versions.minimum);
    pending.set('Version', versions.pendingMinimum);
  });

  const row = scope.publish(path, schemas.minSecurityVersionConfig);
  jobs.serve(row, 'UpdateMinSecVersion', ([type, nonce, version]) => {
    const to = requestType(type);
    const request = { to, ...id, nonce: BigInt(nonce), version: to === 'specified' ? version : 0 };
    const send = (): Promise<Activation> => scope.call(commands.updateMinSecurityVersion, request);
    return () => burn(row, 'MinimumSecurityVersion', reading, send());
  });
}
