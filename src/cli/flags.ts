// The flags of a request, from its layout.
import type { Command, OptionValues } from 'commander';
import { type Field, type Siblings, Writer } from '../wire';
import { describe } from './describe';
import { parsing } from './program';
import { isRequired, parseValue } from './values';

/** How another tool's users give one field. */
export interface Flag {
  /** As commander spells it: `-s, --sensorId`, or `-d, --data <bytes...>`. */
  readonly flags: string;
  readonly help?: string;
  /** What counts as typed when the flag is left out. Without it, the flag is required. */
  readonly fallback?: string;
  /** The words of a flag that takes several are joined by commas. */
  readonly parse?: (
    field: Field<unknown>,
    text: string,
    siblings: Siblings,
    all: OptionValues,
  ) => unknown;
}

/** By field. */
export type Flags<Q> = { readonly [K in keyof Q]?: string | Flag };

const kebabCase = (name: string): string =>
  name.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);

/**
 * Gives `command` a flag for each field of a struct: `--sensor-id` for `sensorId`, unless `custom`
 * has another. Returns the way to read the request, once the command line is parsed.
 */
export function addRequestFlags<Q>(
  command: Command,
  { shape }: Field<Q>,
  custom: Flags<Q> = {},
): () => Q {
  const layout = shape.kind === 'struct' ? shape.fields : {};
  const members = Object.entries(layout).filter(([, field]) => field.shape.kind !== 'reserved');
  const readers = members.map(([name, field]): [string, (siblings: Siblings) => unknown] => {
    const entry = (custom as Flags<Siblings>)[name] ?? `--${kebabCase(name)}`;
    const flag: Flag = typeof entry === 'string' ? { flags: entry } : entry;
    const { flags, help = describe(field, layout), fallback, parse = parseValue } = flag;
    const option = command.createOption(flags.includes('<') ? flags : `${flags} <value>`, help);
    if (fallback !== undefined) option.default(fallback, fallback || 'none');
    command.addOption(option.makeOptionMandatory(isRequired(field) && fallback === undefined));

    const read = (siblings: Siblings): unknown => {
      const typed = command.getOptionValue(option.attributeName()) as string | string[] | undefined;
      if (typed === undefined) return undefined;
      const value = parse(field, typed.toString(), siblings, command.opts());
      // Only the field knows all that it cannot hold.
      field.write(new Writer(), value, siblings);
      return value;
    };
    return [name, (siblings) => parsing(option, () => read(siblings))];
  });
  return () => {
    const request: Record<string, unknown> = {};
    for (const [name, read] of readers) request[name] = read(request);
    return request as Q;
  };
}
