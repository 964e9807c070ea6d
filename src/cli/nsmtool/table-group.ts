// A subcommand for each command of the table.
import { writeFileSync } from 'node:fs';
import type { Command as Cli } from 'commander';
import type { NsmClient } from '../../nsm/client';
import { type Command, formFor } from '../../nsm/command';
import { decodeResponse, encodeRequest } from '../../nsm/message';
import { hex } from '../../system/text';
import { type Field, readPages, type Siblings } from '../../wire';
import type { DeviceFlags } from '../device';
import { addRequestFlags, type Flags } from '../flags';
import { printJson } from '../output';
import { addSubcommands, type Define, type Subcommand } from '../program';
import { addNsmFlags, withClient } from './session';

export interface Exchange<Q, R> {
  readonly request: Q;
  readonly value: R;
  readonly response: Buffer;
}

/** Where a command, or one form of it, departs from what its layout would give. */
export interface Style {
  readonly command: Command;
  readonly aliases?: readonly string[];
  readonly flags?: Flags<Siblings>;
  /** Undefined leaves the output to the layout. */
  readonly print?: (exchange: Exchange<Siblings, unknown>) => object | undefined;
}

interface OutputFlags {
  readonly decoded?: boolean;
  readonly output?: string;
}

export const success = { 'Completion Code': 0 };

function pagesOf(client: NsmClient, command: Command, first: Siblings): Promise<unknown[]> {
  return readPages(command, first, (next) => client.call(formFor(command, next as Siblings), next));
}

function save(pages: unknown[], file: string): object {
  const all = Buffer.concat(pages.map((page) => (page as { data: Buffer }).data));
  writeFileSync(file, all, { mode: 0o600 });
  return { ...success, pageCount: pages.length, size: all.length };
}

function hasData({ response: { shape } }: Command): boolean {
  return shape.kind === 'struct' && shape.fields.data?.shape.kind === 'bytes';
}

function subcommand(command: Command, styles: ReadonlyMap<Command, Style>): Subcommand {
  const style = styles.get(command);

  async function run(client: NsmClient, request: Siblings, flags: OutputFlags): Promise<object> {
    const form = formFor(command, request);
    const print = flags.decoded ? undefined : (styles.get(form)?.print ?? style?.print);
    if (flags.output) return save(await pagesOf(client, command, request), flags.output);
    if (command.nextPage && !print) {
      return { ...success, pages: await pagesOf(client, command, request) };
    }
    const response = await client.exchange(encodeRequest(form, request));
    const value = decodeResponse(form, response);
    return print?.({ request, value, response }) ?? { ...success, ...(value as object) };
  }

  function define(cli: Cli): void {
    const readRequest = addRequestFlags(cli, command.request as Field<Siblings>, style?.flags);
    addNsmFlags(cli).option('--decoded', 'print every field, by the names and units of the table');
    if (command.nextPage && hasData(command)) {
      cli.option('--output <file>', 'read to the last page, and write the data to a file');
    }
    cli.action(async (flags: DeviceFlags & OutputFlags) => {
      const request = readRequest();
      // A request too long for its header is refused before any link is opened.
      encodeRequest(command, request);
      printJson(await withClient(flags, (client) => run(client, request, flags)));
    });
  }

  const notes = [command.longRunning && ', long-running', command.nextPage && ', paged'];
  const summary = `type ${command.messageType}, command ${hex(command.code)}`;
  return { summary: summary + notes.filter(Boolean).join(''), aliases: style?.aliases, define };
}

export function tableGroup(commands: readonly Command[], styles: readonly Style[]): Define {
  const byCommand = new Map(styles.map((style) => [style.command, style]));
  const entries = commands
    .toSorted((a, b) => (a.name < b.name ? -1 : 1))
    .map((command) => [command.name, subcommand(command, byCommand)] as const);
  return (group) => addSubcommands(group, Object.fromEntries(entries));
}
