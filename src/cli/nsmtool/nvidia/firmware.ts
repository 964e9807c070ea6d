import * as nsm from '../../../nsm/commands';
import { commandsIn } from '../../../nsm/table';
import { UsageError } from '../../errors';
import type { Flag } from '../../flags';
import { integer } from '../../numbers';
import { parseValue } from '../../values';
import { mask } from '../../../wire';
import { tableGroup } from '../table-group';
import { label, labelsOf, nvidia, successWithReason as success } from './style';

const switches = ['Disabled', 'Enabled'];
const buildTypes = { development: 'Development', release: 'Release' };
const signingTypes = { debug: 'Debug', production: 'Production', external: 'External', dot: 'DOT' };

const slotStates = {
  unknown: 'Unknown',
  activated: 'Activated',
  pendingActivation: 'Pending Activation',
  staged: 'Staged',
  writeInProgress: 'Write in progress',
  inactive: 'Inactive',
  failedAuthentication: 'Failed authentication',
};

const updateMethods = [
  'Automatic',
  'Self-Contained',
  'Medium-specific reset',
  'System reboot',
  'DC power cycle',
  'AC power cycle',
  'Warm Reset',
  'Hot Reset',
  'Function Level Reset',
];

const unnamed = 'Not Defined';

const updated = (_: unknown, { value }: { value: Record<string, boolean> }): object => ({
  ...success,
  UpdateMethods: labelsOf(value, updateMethods),
});

function keyIndices(owner: string, revoked: number[], maskSize: number): object {
  const all = Array.from({ length: 8 * maskSize }, (_, index) => index);
  return {
    [`${owner} trusted key indices`]: all.filter((index) => !revoked.includes(index)),
    [`${owner} revoked key indices`]: revoked,
  };
}

const component = {
  classification: '-c, --classification',
  identifier: '-i, --identifier',
  index: '-d, --index',
};
const update = { to: '-r, --requestType', nonce: '-n, --nonce' };
const orZero = (flags: string): Flag => ({ flags, fallback: '0' });

const maskSize: Flag = {
  flags: '-b, --bitmap',
  help: 'the size of the mask in bytes; 0 fits it to the keys',
  fallback: '0',
  parse(_field, text, _siblings, { keys }) {
    const highest = Math.max(-1, ...(parseValue(mask(), keys) as number[]));
    return integer(0, 8)(text) || (highest >> 3) + 1;
  },
};

/** These updates burn fuses, so a value is never assumed, and never ignored. */
const specified = (flags: string, help: string, otherwise: string): Flag => ({
  flags,
  help: `${help}, with request type 1`,
  fallback: '',
  parse(field, text, siblings) {
    if (siblings.to === 'specified' && text === '') throw new UsageError('request type 1 needs it');
    if (siblings.to !== 'specified' && text !== '' && text !== otherwise) {
      throw new UsageError('only request type 1 takes it');
    }
    return parseValue(field, text || otherwise, siblings);
  },
});

export const define = tableGroup(commandsIn(6), [
  nvidia(nsm.getRotState, {
    flags: component,
    print: (r, { value }) => ({
      ...success,
      'Background copy policy': label(switches, r.backgroundCopyPolicy, unnamed),
      'Active Slot': r.activeSlot,
      'Active Keyset': r.activeKeySet,
      'Minimum security version': r.minSecurityVersion,
      'Update policy': r.inbandUpdatePolicy,
      'Boot status code': r.bootStatus,
      'Firmware slot count': r.slotCount,
      'Slot information': value.slots.map((slot) => ({
        'Slot ID': slot.id,
        'Fw version string': slot.version,
        'Version comp stamp': slot.comparisonStamp,
        'Build type': label(buildTypes, slot.buildType, unnamed),
        'Signing type': label(signingTypes, slot.signingType, unnamed),
        'WR Protect State': label(switches, Number(slot.writeProtected), unnamed),
        'Firmware state': label(slotStates, slot.state, unnamed),
        'Security version number': slot.securityVersion,
        'Signing key index': slot.keyIndex,
      })),
    }),
  }),
  nvidia(nsm.irreversibleConfig, {
    flags: { action: '-r, --requestType' },
    print: () => success,
  }),
  nvidia(nsm.irreversibleConfig.of.query, {
    print: (r) => ({ IrreversibleConfigurationState: r.enabled, ...success }),
  }),
  nvidia(nsm.irreversibleConfig.of.enable, { print: (r) => ({ Nonce: r.nonce, ...success }) }),
  nvidia(nsm.getKeyPermissions, {
    flags: component,
    print: (r) => ({
      ...success,
      'Active component key index': r.activeKey,
      'Pending component key index': r.pendingKey,
      'Permission bitmap length': r.maskSize,
      ...keyIndices('Active component', r.activeRevoked, r.maskSize),
      ...keyIndices('Pending component', r.pendingRevoked, r.maskSize),
      ...keyIndices('EFUSE', r.fuseRevoked, r.maskSize),
      ...keyIndices('Pending EFUSE', r.pendingFuseRevoked, r.maskSize),
    }),
  }),
  nvidia(nsm.updateKeyPermissions, {
    flags: {
      ...update,
      ...component,
      maskSize,
      revoked: specified('-k, --keys', 'the keys to revoke, as 0,2', ''),
    },
    print: updated,
  }),
  nvidia(nsm.getSecurityVersion, {
    flags: component,
    print: (r) => ({
      ...success,
      'Security Version': r.active,
      'Pending Security Version': r.pending,
      'Minimum Security Version': r.minimum,
      'Pending Minimum Security Version': r.pendingMinimum,
    }),
  }),
  nvidia(nsm.updateMinSecurityVersion, {
    flags: {
      ...update,
      classification: orZero(component.classification),
      identifier: orZero(component.identifier),
      index: orZero(component.index),
      version: specified('--reqMinSecVersion', 'the new minimum', '0'),
    },
    print: updated,
  }),
]);
