// The means to state the flags and JSON keys of openbmc/pldm's tool. This folder exists only for
// their sake, and keeps that tool's spelling, slips included.
import { decode, encode, type Field, u8 } from '../../../wire';
import { UsageError } from '../../errors';
import { matchName } from '../../names';
import { byte } from '../../numbers';

export type Labels = ReadonlyMap<number, string>;

export const success = (): object => ({ Response: 'SUCCESS' });

/** Each line has a code, then the labels of that code and the following ones, between bars. */
export function labels(text: string): Labels {
  return new Map(
    [...text.matchAll(/^ *(\d+) (.*)/gm)].flatMap(([, first, run = '']) =>
      run.split('|').map((name, step) => [Number(first) + step, name] as const),
    ),
  );
}

export const label = (all: Labels, code: number): string => all.get(code) ?? String(code);

/** `Watts(7)` */
export function labelAndCode(all: Labels | undefined, code: number): string {
  const name = all?.get(code);
  return name === undefined ? String(code) : `${name}(${code})`;
}

/** The byte that a name of the table stands for. */
export const codeOf = <T>(field: Field<T>, value: T): number => decode(u8, encode(field, value));

/** A label in any letter case, or a code. `open` allows a code that has no label. */
export function parseLabel(what: string, all: Labels, text: string, extent?: 'open'): number {
  if (/^\d/.test(text)) {
    if (extent === 'open' || all.has(byte(text))) return byte(text);
    throw new UsageError(`no ${what} has the code ${text}`);
  }
  const names = [...all.values()];
  return [...all.keys()][names.indexOf(matchName(what, text, names))] as number;
}

export const choices = (all: Labels): string =>
  [...all].map(([code, name]) => `${code} ${name}`).join(', ');

/** The keys of each item in turn, with the item's number after them: `presentState[0]`. */
export function indexed<T>(
  items: readonly T[],
  show: (item: T) => object,
  numberOf = (index: number) => index,
): object {
  const entries = items.flatMap((item, index) =>
    Object.entries<unknown>({ ...show(item) }).map(
      ([key, value]) => [`${key}[${numberOf(index)}]`, value] as const,
    ),
  );
  return Object.fromEntries(entries);
}
