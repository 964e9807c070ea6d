import type { Command } from 'commander';
import { logLevels } from '../../../daemon/settings';
import { debugInterface } from '../../../daemon/status/interface';
import { matchName } from '../../names';
import { print } from '../../output';
import { withBus } from '../../bus';
import { askDaemon, readStatus } from '../../running-daemon';

export function define(command: Command): void {
  const request = { interface: debugInterface.name, member: 'SetLogLevel', signature: 's' };
  command
    .argument('[level]', logLevels.join(', '), (text) => matchName('level', text, [...logLevels]))
    .action((level?: string) =>
      withBus(async (bus) => {
        if (level) await askDaemon(bus, { ...request, body: [level] });
        print((await readStatus(bus)).logLevel);
      }),
    );
}
