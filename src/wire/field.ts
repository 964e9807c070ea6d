import { Reader, WireError, Writer } from './cursor';

/** What a field holds, for the code that derives flags, reference pages and defaults from it. */
export type Shape =
  | { kind: 'integer'; wire: string; min: number; max: number }
  | { kind: 'bigint'; wire: string; min: bigint; max: bigint }
  | { kind: 'scaled'; base: Field<number>; divisor: number; unit: string }
  | { kind: 'boolean' | 'float' | 'uuid' }
  | { kind: 'enumeration'; base: Field<number>; codes: Codes; open: boolean }
  | { kind: 'lookup'; base: Field<number>; values: readonly number[] }
  | { kind: 'flags'; base: Field<number>; bits: Codes }
  | { kind: 'bitfields'; base: Field<number>; widths: Codes }
  | { kind: 'nullable' | 'optional'; inner: Field<unknown> }
  | { kind: 'given'; names: readonly string[]; resolve(siblings: Siblings): Field<unknown> }
  | { kind: 'reserved'; size: number }
  | { kind: 'bytes' | 'text' | 'mask'; size: number | undefined }
  | { kind: 'list'; item: Field<unknown>; count: number | Field<number> | undefined }
  | { kind: 'samples'; item: Field<unknown> }
  | { kind: 'sparse'; by: 'tag' | 'bit'; members: Members; groups: Record<string, Members> }
  | { kind: 'struct'; fields: Layout };

export type Codes = Readonly<Record<string, number>>;

/** The values of the enclosing struct, as far as they are known. */
export type Siblings = Readonly<Record<string, unknown>>;

/** One declaration serves both directions. */
export interface Field<T> {
  readonly shape: Shape;
  read(reader: Reader, siblings?: Siblings): T;
  write(writer: Writer, value: T, siblings?: Siblings): void;
}

/** Fields in wire order. */
export type Layout = Readonly<Record<string, Field<unknown>>>;

/** Fields that a number identifies, such as a tag, and not their order. */
export type Members = Readonly<Record<string, readonly [number, Field<unknown>]>>;

type Presence<F> =
  F extends Field<undefined> ? 'never' : undefined extends Value<F> ? 'sometimes' : 'always';

type Flat<T> = { [K in keyof T]: T[K] };

/** The value of a field or a layout. Fields that hold nothing, such as padding, are left out. */
export type Value<F> =
  F extends Field<infer T>
    ? T
    : Flat<
        { -readonly [K in keyof F as Presence<F[K]> extends 'always' ? K : never]: Value<F[K]> } & {
          -readonly [K in keyof F as Presence<F[K]> extends 'sometimes' ? K : never]?: Value<F[K]>;
        }
      >;

function named(error: unknown, name: string): unknown {
  return error instanceof WireError ? error.within(name) : error;
}

export function struct<L extends Layout>(fields: L): Field<Value<L>> {
  const members = Object.entries(fields).map(([name, field]) => ({ name, field }));
  return {
    shape: { kind: 'struct', fields },
    read(reader) {
      const value: Record<string, unknown> = {};
      for (const { name, field } of members) {
        try {
          const member = field.read(reader, value);
          if (member !== undefined) value[name] = member;
        } catch (error) {
          throw named(error, name);
        }
      }
      return value as Value<L>;
    },
    write(writer, value) {
      for (const { name, field } of members) {
        try {
          field.write(writer, (value as Siblings)[name], value);
        } catch (error) {
          throw named(error, name);
        }
      }
    },
  };
}

/** Lets a declaration give a plain layout wherever a field is expected. */
export function toField<F extends Layout | Field<unknown>>(body: F): Field<Value<F>> {
  return (typeof body.read === 'function' ? body : struct(body as Layout)) as Field<Value<F>>;
}

/** Spare bytes at the end are accepted; too few are a DecodeError. */
export function decode<T>(field: Field<T>, bytes: Buffer): T {
  return field.read(new Reader(bytes));
}

export function encode<T>(field: Field<T>, value: T): Buffer {
  const writer = new Writer();
  field.write(writer, value);
  return writer.finish();
}
