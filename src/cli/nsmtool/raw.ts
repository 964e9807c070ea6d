import type { Command } from 'commander';
import { checkCompletion, kindOf } from '../../nsm/message';
import { hexBytes } from '../../system/text';
import type { DeviceFlags } from '../device';
import { UsageError } from '../errors';
import { appendByte } from '../numbers';
import { print } from '../output';
import { addNsmFlags, withClient } from './session';

export function define(command: Command): void {
  command.requiredOption(
    '-d, --data <bytes...>',
    'the whole request, from 0x10 0xde on',
    appendByte,
  );
  addNsmFlags(command).action(async (flags: DeviceFlags & { data: number[] }) => {
    const request = Buffer.from(flags.data);
    if (kindOf(request) !== 'request') {
      throw new UsageError('--data: an NSM request starts 0x10 0xde 0x80 0x89 TYPE COMMAND');
    }
    await withClient(flags, async (client) => {
      const response = await client.exchange(request);
      if (!flags.verbose) print(`nsmtool: Rx: ${hexBytes(response)}`);
      checkCompletion(response);
    });
  });
}
