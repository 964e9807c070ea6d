import type { Command } from 'commander';
import { checkCompletion, isRequest } from '../../pldm/message';
import { commandOf } from '../../pldm/table';
import { UsageError } from '../errors';
import { appendByte } from '../numbers';
import { addPldmFlags, type PldmFlags, withClient } from './session';

export function define(command: Command): void {
  command.requiredOption('-d, --data <bytes...>', 'the whole request, from 0x80 on', appendByte);
  addPldmFlags(command).action(async (flags: PldmFlags & { data: number[] }) => {
    const request = Buffer.from(flags.data);
    if (!isRequest(request))
      throw new UsageError('--data: a PLDM request starts 0x80 TYPE COMMAND');
    await withClient({ ...flags, verbose: true }, async (client) => {
      checkCompletion(await client.exchange(request), commandOf(request)?.refusals);
    });
  });
}
