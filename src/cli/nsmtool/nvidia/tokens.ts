import * as nsm from '../../../nsm/commands';
import { decode } from '../../../wire';
import { label, nvidia, successWithReason as success } from './style';

const deviceTypes = { erot: 'ERoT', gpu: 'GPU', nvSwitch: 'NVSwitch', cx7: 'CX7' };
const opcodes = { rmcs: 'RMCS', rmdt: 'RMDT', crcs: 'CRCS', crdt: 'CRDT', linkxFrc: 'LINKX_FRC' };
const tokenTypes = { frc: 'FRC', crcs: 'CRCS', crdt: 'CRDT', debugFirmware: 'Debug firmware' };

const requestStatuses = {
  ok: 'OK',
  alreadyApplied: 'Token already applied',
  notSupported: 'Token not supported',
  noKeyConfigured: 'No key configured',
  interfaceNotAllowed: 'Interface not allowed',
};

const statuses = [
  'Debug session ended',
  'Operation failure',
  'Debug session active',
  'No token applied',
  'Challenge provided',
  'Installation timeout',
  'Token timeout',
];

const details = [
  'None',
  'No debug session',
  'Firmware not secured',
  'Debug session end request not accepted',
  'Debug session query disallowed',
  'Debug session active',
];

export const tokens = [
  nvidia(nsm.getTokenParameters, {
    flags: { opcode: '-o, --opcode' },
    print({ request }) {
      const r = decode(nsm.tokenRequest, request);
      return {
        ...success,
        'Token request version': r.version,
        'Token request size': r.size,
        'Device UUID': r.deviceUuid,
        'Device type': label(deviceTypes, r.deviceType),
        'Device index': r.device.index,
        Status: label(requestStatuses, r.status),
        'Token opcode': label(opcodes, r.opcode),
        'Keypair UUID': r.keypairUuid,
        'Base MAC': r.baseMac,
        PSID: r.psid,
        'FW version': Object.values(r.firmware).join('.'),
        'Source address': r.sourceAddress,
        'Session ID': r.sessionId,
        'Challenge version': r.challengeVersion,
        Challenge: r.challenge,
      };
    },
  }),
  nvidia(nsm.provideToken, { flags: { token: '-t, --token' }, print: () => success }),
  nvidia(nsm.disableTokens, { print: () => success }),
  nvidia(nsm.getTokenStatus, {
    flags: { tokenType: '-t, --type' },
    print: (r, { value }) => ({
      ...success,
      Status: label(statuses, r.status),
      'Additional info': label(details, r.detail),
      'Token type': label(tokenTypes, value.tokenType),
      'Time left': r.timeLeft,
    }),
  }),
  nvidia(nsm.getDeviceId, { print: (r) => ({ ...success, 'Device ID': r.id }) }),
];
