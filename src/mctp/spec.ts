// The pieces of a `--transport` value: KIND[:TARGET[,KEY=VALUE]...].
import { printable } from '../system/text';

export function parseNumber(what: string, text: string, min: number, max: number): number {
  const value = /^(\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : NaN;
  if (value >= min && value <= max) return value;
  throw new Error(`${what} must be a number from ${min} to ${max}, not "${printable(text)}"`);
}

/** `TARGET[,KEY=VALUE]...`. Reading a key uses it up, so that `finish` can name an unknown one. */
export class Settings {
  readonly target: string;
  private entries: string[][];

  constructor(text: string) {
    const [target = '', ...entries] = text.split(',');
    if (!target) throw new Error('it names no device');
    this.target = target;
    this.entries = entries.map((entry) => entry.split(/=(.*)/s));
  }

  /** A key that may be repeated. */
  numbers(key: string, min: number, max: number): number[] {
    return this.take(key).map((text) => parseNumber(key, text, min, max));
  }

  number(key: string, min: number, max: number): number | undefined {
    return single(key, this.numbers(key, min, max));
  }

  choice<T extends string>(key: string, choices: readonly T[]): T | undefined {
    const text = single(key, this.take(key));
    const choice = choices.find((candidate) => candidate === text);
    if (choice !== text) throw new Error(`${key} must be ${choices.join(' or ')}`);
    return choice;
  }

  finish(): void {
    const key = this.entries[0]?.[0];
    if (key !== undefined) throw new Error(`unknown setting "${printable(key)}"`);
  }

  private take(wanted: string): string[] {
    const values = this.entries.filter(([key]) => key === wanted).map(([, value = '']) => value);
    this.entries = this.entries.filter(([key]) => key !== wanted);
    return values;
  }
}

function single<T>(key: string, values: T[]): T | undefined {
  if (values.length > 1) throw new Error(`${key} is given twice`);
  return values[0];
}
