// The means to state NVIDIA's flags and JSON keys. This folder exists only for their sake.
import type { Command } from '../../../nsm/command';
import { decode, encode, type Field, type Siblings } from '../../../wire';
import { UsageError } from '../../errors';
import type { Flag, Flags } from '../../flags';
import { byte } from '../../numbers';
import { type Exchange, type Style, success } from '../table-group';

export { success };
export const successWithReason = { 'Completion code': 0, 'Reason code': 0 };

/** A value as NVIDIA prints it: codes in place of names, and quantities in the wire's units. */
type Bare<T> = T extends number | bigint | Buffer
  ? T
  : T extends Map<number, infer Item>
    ? Map<number, Bare<Item>>
    : T extends object
      ? { [K in keyof T]: Bare<T[K]> }
      : T extends undefined
        ? T
        : number | string | boolean;

function bare(field: Field<unknown>, value: unknown, siblings: Siblings = {}): unknown {
  const { shape } = field;
  const each = (fieldOf: (name: string) => Field<unknown> | undefined): Siblings =>
    Object.fromEntries(
      Object.entries(value as Siblings).map(([name, member]) => {
        const inner = fieldOf(name);
        return [name, inner ? bare(inner, member, value as Siblings) : member];
      }),
    );
  switch (shape.kind) {
    case 'boolean':
      return Number(value);
    case 'scaled':
    case 'enumeration':
    case 'lookup':
    case 'bitfields':
      return decode(shape.base, encode(field, value));
    case 'nullable': {
      const allOnes = encode(field, null);
      return value === null ? allOnes.readUIntLE(0, allOnes.length) : bare(shape.inner, value);
    }
    case 'optional':
      return bare(shape.inner, value, siblings);
    case 'struct':
      return each((name) => shape.fields[name]);
    case 'sparse':
      return each((name) => shape.members[name]?.[1]);
    default:
      return value;
  }
}

export interface Reply<Q, R> extends Exchange<Q, R> {
  readonly asked: Bare<Q>;
  /** The data size that the device stated. */
  readonly size: number;
  /** What follows that size. */
  readonly data: Buffer;
}

interface Declaration<Q, R> {
  readonly aliases?: readonly string[];
  readonly flags?: Flags<Q>;
  readonly print?: (fields: Bare<R>, reply: Reply<Q, R>) => object | undefined;
}

const dataOffset = 11;

/** Without `print`, a command that returns nothing prints `success`. */
export function nvidia<Q, R>(
  command: Command<Q, R>,
  { aliases, flags, print }: Declaration<Q, R>,
): Style {
  const show = (exchange: Exchange<unknown, unknown>): object | undefined => {
    const { request, value, response } = exchange;
    const size = response.length < dataOffset ? 0 : response.readUInt16LE(dataOffset - 2);
    const asked = bare(command.request, request);
    const reply = { ...exchange, asked, size, data: response.subarray(dataOffset) };
    return print?.(bare(command.response, value) as Bare<R>, reply as Reply<Q, R>);
  };
  return { command, aliases, flags, print: print && show };
}

/** A mask that is typed as its bytes. Bytes left out at the end are zero. */
export function maskBytes(flags: string): Flag {
  const parse = (field: Field<unknown>, text: string): unknown => {
    const bytes = Buffer.from(text.split(',').map(byte));
    const size = ('size' in field.shape ? field.shape.size : undefined) ?? bytes.length;
    if (bytes.length > size) throw new UsageError(`takes at most ${size} bytes`);
    return decode(field, Buffer.concat([bytes], size));
  };
  return { flags: `${flags} <bytes...>`, help: 'the mask, from its first byte on', parse };
}

/** The label of a code. NVIDIA words the lack of one in several ways. */
export function label(
  labels: readonly (string | undefined)[] | Readonly<Record<string, string>>,
  code: unknown,
  otherwise = `Invalid value: ${String(code)}`,
): string {
  return (labels as Readonly<Record<string, string | undefined>>)[String(code)] ?? otherwise;
}

/** The labels of the flags that are set, where `labels` follows the order of the flags. */
export function labelsOf(flags: Readonly<Record<string, boolean>>, labels: string[]): string[] {
  const set = Object.values(flags);
  return labels.filter((_, index) => set[index]);
}

/** `Name 1`, `Name 2` and so on, for consecutive bits. */
export function numbered(name: string, firstBit: number, count: number, from = 1): Labels {
  const all = Array.from({ length: count }, (_, n) => [`${name} ${from + n}`, firstBit + n]);
  return Object.fromEntries(all) as Labels;
}

type Labels = Readonly<Record<string, number>>;

/** Each label with 1 or 0, as its bit is set or not. */
export function bitsByLabel(set: readonly number[], bits: Labels): Labels {
  return Object.fromEntries(Object.entries(bits).map(([name, bit]) => [name, +set.includes(bit)]));
}

function localTime(seconds: bigint): string | bigint {
  const time = new Date(Number(seconds) * 1000);
  if (Number.isNaN(time.getTime())) return seconds;
  const two = (parts: number[]): string[] => parts.map((part) => String(part).padStart(2, '0'));
  const day = two([time.getFullYear(), time.getMonth() + 1, time.getDate()]).join('-');
  const clock = two([time.getHours(), time.getMinutes(), time.getSeconds()]).join(':');
  const zone =
    time.getTimezoneOffset() === 0
      ? 'UTC'
      : time.toLocaleTimeString('en-US', { timeZoneName: 'short' }).replace(/.*\s/, '');
  return `${day} ${clock} ${zone}`;
}

/** The count is the device's own, which includes a timestamp and invalid samples. */
export function aggregate(response: Buffer, samples: object[], timestamp?: bigint): object {
  const Timestamp = timestamp === undefined ? undefined : localTime(timestamp);
  return {
    ...success,
    'Sample Count': response.readUInt16LE(dataOffset - 4),
    Samples: samples.map((sample) => ({ ...sample, Timestamp })),
  };
}
