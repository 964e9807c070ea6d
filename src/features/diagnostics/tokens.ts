import { basename } from 'node:path';
import { objectName } from '../../daemon/config/keys';
import { chosen } from '../../daemon/controls';
import { feature } from '../../daemon/feature';
import { invalidArgument } from '../../dbus/errors';
import { dbusInterface } from '../../dbus/schema';
import { completionCodes, DeviceError } from '../../nsm/codes';
import type { Command } from '../../nsm/command';
import * as commands from '../../nsm/commands/tokens';
import { DecodeError } from '../../wire';
import { feed } from '../feed';
import { associations } from '../keys';
import { progress, progressJobs } from '../progress';
import { Download } from './download';

const name = 'com.nvidia.DebugToken';
const longestToken = 0xffff;

const enumerations = {
  TokenTypes: { frc: 'FRC', crcs: 'CRCS', crdt: 'CRDT', debugFirmware: 'DebugFirmware' },
  TokenStatus: {
    debugSessionEnded: 'DebugSessionEnded',
    operationFailure: 'OperationFailure',
    debugSessionActive: 'DebugSessionActive',
    noTokenApplied: 'NoTokenApplied',
    challengeProvided: 'ChallengeProvided',
    installationTimeout: 'InstallationTimeout',
    tokenTimeout: 'TokenTimeout',
  },
  AdditionalInfo: {
    none: 'None',
    noDebugSession: 'NoDebugSession',
    firmwareNotSecured: 'FirmwareNotSecured',
    endRequestNotAccepted: 'DebugSessionEndRequestNotAccepted',
    queryDisallowed: 'DebugSessionQueryDisallowed',
    debugSessionActive: 'DebugSessionActive',
  },
};

function nameIn(enumeration: keyof typeof enumerations, value: string | number): string {
  const names: Partial<Record<string, string>> = enumerations[enumeration];
  if (names[value]) return `${name}.${enumeration}.${names[value]}`;
  throw new DecodeError(`${value} is no value of ${enumeration}`);
}

type Code = string | number;
type Status = [string, string, string, number];

const statusOf = (type: Code, status: Code, detail: Code, seconds: number): Status => [
  nameIn('TokenTypes', type),
  nameIn('TokenStatus', status),
  nameIn('AdditionalInfo', detail),
  seconds,
];

const tokenInterface = dbusInterface(
  name,
  {
    ErrorCode: '(qs)',
    RequestFd: 'h',
    TokenDeviceID: 's',
    TokenStatus: ['(sssu)', statusOf('frc', 'debugSessionEnded', 'none', 0)],
  },
  { DisableTokens: '->', GetRequest: 's->', GetStatus: 's->', InstallToken: 'ay->' },
);

function errorCode({ completionCode: code, message }: DeviceError): [number, string] {
  return [code, code === completionCodes.unsupportedCommand ? 'Unsupported Command' : message];
}

export const debugToken = feature({
  types: ['NSM_NVSwitch', 'NSM_NetworkAdapter'],
  keys: { Name: objectName, Associations: associations },
  build({ Name, Associations }, scope) {
    const chassis = Associations.findLast(([forward]) => forward === 'parent_chassis')?.[2];
    const path = `/xyz/openbmc_project/debug_token/${basename(chassis ?? Name)}`;
    const row = scope.publish(path, tokenInterface);
    const jobs = progressJobs(scope, scope.publish(path, progress), 'Aborted');
    const download = new Download(scope, (RequestFd) => row.update({ RequestFd }));
    feed(scope, row, commands.getDeviceId, {}, 'static', ({ id }) => ({
      TokenDeviceID: `0x${id.toString('hex').toUpperCase()}`,
    }));

    const send = async <Q, R>(command: Command<Q, R>, request: NoInfer<Q>): Promise<R> => {
      row.set('ErrorCode', [0, '']);
      return scope.call(command, request).catch((error: unknown) => {
        if (error instanceof DeviceError) row.set('ErrorCode', errorCode(error));
        throw error;
      });
    };
    jobs.serve(row, 'GetRequest', ([given]) => {
      const opcode = chosen(given, `${name}.TokenOpcodes`, { crcs: 'CRCS', crdt: 'CRDT' });
      return async () => {
        download.discard();
        download.finish((await send(commands.getTokenParameters, { opcode })).request);
      };
    });
    jobs.serve(row, 'InstallToken', ([token]) => {
      if (token.length === 0 || token.length > longestToken) {
        throw invalidArgument(`a token has 1 to ${longestToken} bytes, not ${token.length}`);
      }
      const request = { token: Buffer.from(token) };
      return () => send(commands.provideToken, request);
    });
    jobs.serve(row, 'GetStatus', ([given]) => {
      const tokenType = chosen(given, `${name}.TokenTypes`, enumerations.TokenTypes);
      return async () => {
        const now = await send(commands.getTokenStatus, { tokenType });
        row.set('TokenStatus', statusOf(now.tokenType, now.status, now.detail, now.timeLeft));
      };
    });
    jobs.serve(row, 'DisableTokens', () => () => send(commands.disableTokens, {}));
  },
});
