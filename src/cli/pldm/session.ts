// pldmtool's side of an exchange with one terminus.
import type { Command as Cli } from 'commander';
import { PldmClient } from '../../pldm/client';
import type { Command } from '../../pldm/command';
import { pldmProtocol } from '../../pldm/message';
import { addDeviceFlags, type DeviceFlags, type Dialect, withPeer } from '../device';
import { addRequestFlags, type Flags } from '../flags';
import { byte } from '../numbers';
import { printJson } from '../output';
import type { Subcommand } from '../program';

export interface PldmFlags extends DeviceFlags {
  readonly retryCount: number;
}

const defaultEid = 8;

const dialect: Dialect = { ...pldmProtocol, traceLine: (line) => `pldmtool: ${line} ` };

export const addPldmFlags = (cli: Cli): Cli =>
  addDeviceFlags(cli, defaultEid).option(
    '-n, --retry-count <n>',
    'how often to ask again when no reply comes',
    byte,
    0,
  );

export function withClient<T>(
  flags: PldmFlags,
  use: (client: PldmClient) => Promise<T>,
): Promise<T> {
  const { timeout, retryCount } = flags;
  return withPeer(flags, dialect, (peer) => use(new PldmClient(peer, timeout, retryCount)));
}

/**
 * A subcommand that prints what `run` returns. `addFlags` returns the way to read its flags, which
 * is called before any link is opened.
 */
export function job<Input>(
  summary: string,
  addFlags: (cli: Cli) => () => Input,
  run: (client: PldmClient, input: Input) => Promise<unknown>,
): Subcommand {
  function define(cli: Cli): void {
    const readInput = addFlags(cli);
    addPldmFlags(cli).action(async (flags: PldmFlags) => {
      const input = readInput();
      printJson(await withClient(flags, (client) => run(client, input)));
    });
  }
  return { summary, define };
}

export const noFlags = () => (): undefined => undefined;

/** A `job` of one exchange, whose flags are the fields of its request. */
export function exchange<Q, R>(
  summary: string,
  command: Command<Q, R>,
  flags: Flags<Q>,
  show: (response: R, request: Q) => unknown,
): Subcommand {
  return job(
    summary,
    (cli) => addRequestFlags(cli, command.request, flags),
    async (client, request) => show(await client.call(command, request), request),
  );
}
