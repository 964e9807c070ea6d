// What all programs share: help, version, subcommands, errors and exit statuses.
import { Command, CommanderError, type Option, type ParseOptionsResult } from 'commander';
import { version } from '../../package.json';
import { messageOf, printable } from '../system/text';
import { exitStatus, exitStatusOf, UsageError } from './errors';
import { matchName } from './names';
import { print, printError } from './output';

/** Gives a command its flags and its action, or its subcommands. */
export type Define = (command: Command) => unknown;

export interface Subcommand {
  readonly summary: string;
  readonly aliases?: readonly string[];
  /** Called only when the subcommand is used. */
  readonly define: Define;
}

/** A subcommand whose module, which exports `define`, is loaded only when it is used. */
export function lazy(summary: string, load: () => Promise<{ define: Define }>): Subcommand {
  return { summary, define: async (command) => (await load()).define(command) };
}

export function addSubcommands(parent: Command, all: Readonly<Record<string, Subcommand>>): void {
  for (const [name, { summary, aliases = [] }] of Object.entries(all)) {
    parent.command(name).description(summary).aliases(aliases);
  }
  parent.hook('preSubcommand', async (_, chosen) => {
    await all[chosen.name()]?.define(chosen);
  });
}

/** Runs `parse`, and blames the flag for whatever it throws. */
export function parsing<T>(flag: Option, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw new UsageError(`${flag.long ?? flag.flags}: ${messageOf(error)}`, { cause: error });
  }
}

/** The words that lead to a command, such as `nsmtool discovery Ping`. */
export function pathOf(command: Command): string[] {
  return [...(command.parent ? pathOf(command.parent) : []), command.name()];
}

class ForgivingCommand extends Command {
  override createCommand(name?: string): Command {
    return new ForgivingCommand(name);
  }

  override addOption(option: Option): this {
    const parse = option.parseArg?.bind(option);
    if (parse) option.argParser((text, previous) => parsing(option, () => parse(text, previous)));
    return super.addOption(option);
  }

  override parseOptions([first, ...rest]: string[]): ParseOptionsResult {
    if (first === undefined) return super.parseOptions([]);
    const takesName = this.commands.length > 0 && this.registeredArguments.length === 0;
    if (!takesName || first.startsWith('-')) return super.parseOptions([first, ...rest]);
    const names = this.commands.flatMap((each) => [each.name(), ...each.aliases()]);
    const advice = `See ${pathOf(this).join(' ')} --help`;
    return super.parseOptions([matchName('command', first, names, advice), ...rest]);
  }
}

/**
 * Resolves to the exit status. Whatever an action throws becomes a line on stderr; one that wants
 * another status without a message sets `process.exitCode`.
 */
export async function parseAndRun(
  name: string,
  { summary, define }: Subcommand,
  argv: readonly string[],
): Promise<number> {
  const complain = (text: string): void =>
    printError(`${name}: ${text.trim().split('\n').map(printable).join('\n')}`);
  const program = new ForgivingCommand(name)
    .description(summary)
    .version(version, '--version', 'print the version')
    .helpOption('-h, --help', 'print this help')
    .helpCommand(false)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({
      writeOut: (text) => print(text.replace(/\n$/, '')),
      outputError: (text) => complain(text.replace(/^error: /, '')),
    });
  try {
    await define(program);
    await program.parseAsync(argv, { from: 'user' });
    return exitStatus.success;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode && exitStatus.usage;
    complain(messageOf(error));
    return exitStatusOf(error);
  }
}

/** The whole of a file in src/cli/programs/. */
export function runProgram(name: string, program: Subcommand): void {
  void parseAndRun(name, program, process.argv.slice(2)).then((status) => {
    if (status !== exitStatus.success) process.exitCode = status;
  });
}
