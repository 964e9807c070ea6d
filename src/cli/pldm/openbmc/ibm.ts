import { fileTable, getAlertStatus, getFileTable } from '../../../pldm/commands';
import { hex } from '../../../system/text';
import { decode } from '../../../wire';
import { addSubcommands, type Define } from '../../program';
import { exchange, job, noFlags } from '../session';

export const define: Define = (group) =>
  addSubcommands(group, {
    GetAlertStatus: exchange(
      'show the alert status',
      getAlertStatus,
      { version: { flags: '-i, --id', help: 'the version of the format, which is 0' } },
      ({ rackEntry, primaryNode }) => ({
        'rack entry': hex(rackEntry, 8),
        'pri cec node': hex(primaryNode, 8),
      }),
    ),
    GetFileTable: job('list the files', noFlags, async (client) =>
      decode(fileTable, await client.transfer(getFileTable, { table: 0 })).map((file) => ({
        FileHandle: String(file.handle),
        FileNameLength: Buffer.byteLength(file.name),
        FileName: file.name,
        FileSize: file.size,
        FileTraits: file.traits,
      })),
    ),
  });
