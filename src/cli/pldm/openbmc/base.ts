import * as table from '../../../pldm/commands';
import { PldmError } from '../../../pldm/message';
import { decode, DecodeError, struct, u8 } from '../../../wire';
import { addRequestFlags, type Flag } from '../../flags';
import { byte, integer } from '../../numbers';
import { printJson } from '../../output';
import { addSubcommands, type Define } from '../../program';
import { exchange, job, noFlags } from '../session';
import { commandNames, completionNames, typeNames } from './labels/commands';
import { choices, parseLabel } from './style';

const type: Flag = {
  flags: '-t, --type',
  help: choices(typeNames),
  parse: (_, text) => parseLabel('PLDM type', typeNames, text, 'open'),
};

const version: Flag = {
  flags: '-d, --data <bytes...>',
  help: "the type's version as alpha, update, minor, major: 0x00 0xf0 0xf1 0xf1 is 1.1.0",
  fallback: '0xff,0xff,0xff,0xff',
  parse: (_, text) => Buffer.from(text.split(',').map(byte)),
};

const tid: Flag = {
  flags: '-t, --tid',
  help: '1 to 254; 0 and 255 are reserved',
  parse: (_, text) => integer(1, 0xfe)(text),
};

const completion = (code: number): object => ({
  CompletionCode: completionNames.get(code) ?? 'UNKNOWN_COMPLETION_CODE',
});

/** For the commands whose output has the completion code, even that of a refusal. */
async function withCompletion(fields: Promise<object>, show = completion): Promise<object> {
  try {
    return { ...show(0), ...(await fields) };
  } catch (error) {
    if (error instanceof PldmError) printJson(show(error.completionCode));
    throw error;
  }
}

function showTypes({ types }: { types: number[] }): object {
  const PLDMTypes = types.map((code) => ({
    'PLDM Type': typeNames.get(code) ?? 'unknown',
    'PLDM Type Code': code,
  }));
  return { PLDMTypes };
}

function showVersion(data: Buffer): object {
  // OpenBMC's pldmd sends one version, and no CRC.
  const [first] = data.length === 4 ? [data] : decode(table.versionTable, data);
  if (!first) throw new DecodeError('it holds no version');
  const [alpha = 0, update = 0, minor = 0, major = 0] = first;
  const numbers = [major, minor, ...(update === 0xff ? [] : [update])].map((number) =>
    number.toString(16).padStart(2, '0').replace(/^f/, ''),
  );
  return { Response: numbers.join('.') + (alpha ? String.fromCharCode(alpha) : '') };
}

export const define: Define = (group) =>
  addSubcommands(group, {
    GetPLDMTypes: job('list the PLDM types that it supports', noFlags, (client) =>
      withCompletion(client.call(table.getTypes, {}).then(showTypes)),
    ),
    GetPLDMVersion: job(
      'show its version of a PLDM type',
      (cli) => addRequestFlags(cli, struct({ type: u8 }), { type }),
      (client, request) =>
        withCompletion(client.transfer(table.getVersion, request).then(showVersion)),
    ),
    GetTID: exchange('show its terminus id', table.getTid, {}, (reply) => ({
      Response: reply.tid,
    })),
    GetPLDMCommands: exchange(
      'list the commands of a PLDM type that it supports',
      table.getCommands,
      { type, version },
      ({ codes }, request) =>
        codes.map((code) => ({
          'PLDM Command': commandNames[request.type]?.get(code) ?? 'unknown',
          'PLDM Command Code': code,
        })),
    ),
    SetTID: job(
      'set its terminus id',
      (cli) => addRequestFlags(cli, table.setTid.request, { tid }),
      (client, request) =>
        withCompletion(client.call(table.setTid, request), (code) => ({ completionCode: code })),
    ),
  });
