import { isInterfaceName, isMemberName } from './message';
import { checkedSignature, typeOf } from './signature';
import type { Type, ValueOf, ValuesOf } from './signature';
import { checked, emptyValue } from './values';

export type { Variant } from './signature';

export interface Enumeration<S extends 's' | 'as' = 's' | 'as'> {
  readonly signature: S;
  readonly prefix: string;
  readonly initial: string | readonly string[];
}

/** A signature, a signature with a default, or an enumeration. */
export type PropertySpec = string | readonly [string, unknown] | Enumeration;
export type PropertySpecs = Readonly<Record<string, PropertySpec>>;
export type MethodSpecs = Readonly<Record<string, `${string}->${string}`>>;

export interface Property {
  readonly name: string;
  readonly index: number;
  readonly type: Type;
  readonly initial: unknown;
  /** The value as it is stored and sent. It throws if the value does not fit. */
  readonly check: (value: unknown) => unknown;
  /** The name and signature in wire format, once they have been needed. */
  label?: Uint8Array;
}

export interface Method {
  readonly input: string;
  readonly output: string;
}

export interface Interface<P = PropertySpecs, M = MethodSpecs> {
  readonly name: string;
  readonly properties: readonly Property[];
  readonly propertyNamed: ReadonlyMap<string, Property>;
  readonly methods: ReadonlyMap<string, Method>;
  /** Never set: it carries the declaration to the types below. */
  readonly declared?: { readonly properties: P; readonly methods: M };
}

type Declared<I extends Interface> = NonNullable<I['declared']>;
type SpecValue<S> = S extends string
  ? ValueOf<S>
  : S extends readonly [infer T extends string, unknown] | { signature: infer T extends string }
    ? ValueOf<T>
    : never;

export type Properties<I extends Interface> = {
  -readonly [K in keyof Declared<I>['properties']]: SpecValue<Declared<I>['properties'][K]>;
};
export type PropertyName<I extends Interface> = keyof Properties<I> & string;
export type MethodName<I extends Interface> = keyof Declared<I>['methods'] & string;

export type Arguments<
  I extends Interface,
  K extends MethodName<I>,
> = Declared<I>['methods'][K] extends `${infer Input}->${string}` ? ValuesOf<Input> : unknown[];

/** Nothing for no output, the value for one, and a list for several. */
export type Result<
  I extends Interface,
  K extends MethodName<I>,
> = Declared<I>['methods'][K] extends `${string}->${infer Output}`
  ? ValuesOf<Output> extends [infer Only]
    ? Only
    : ValuesOf<Output> extends [unknown, ...unknown[]]
      ? Readonly<ValuesOf<Output>>
      : unknown
  : unknown;

const maxSharedNames = 64;

/** Expands a leading `~` to `xyz.openbmc_project.`. */
export const fullName = (name: string): string => name.replace(/^~/, 'xyz.openbmc_project.');

/** A string that can be set by its last element alone. */
export function enumeration(prefix: string, initial: string): Enumeration<'s'> {
  return { signature: 's', prefix: fullName(prefix), initial };
}

export function enumerations(prefix: string, initial: readonly string[] = []): Enumeration<'as'> {
  return { signature: 'as', prefix: fullName(prefix), initial };
}

/** Rows share one string for each short name, so setting one allocates nothing. */
function expander(prefix: string): (value: unknown) => unknown {
  const known = new Map<string, string>();
  const expand = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(expand);
    if (typeof value !== 'string') return value;
    const name = known.get(value) ?? (/[.~]/.test(value) ? fullName(value) : `${prefix}.${value}`);
    if (known.size < maxSharedNames) known.set(value, name);
    return name;
  };
  return expand;
}

function property(name: string, spec: PropertySpec, index: number): Property {
  if (typeof spec === 'string') return property(name, [spec, emptyValue(typeOf(spec))], index);
  const [signature, initial] = 'prefix' in spec ? [spec.signature, spec.initial] : spec;
  const type = typeOf(checkedSignature(signature));
  const expand = 'prefix' in spec ? expander(spec.prefix) : undefined;
  const check = (value: unknown): unknown => checked(type, expand ? expand(value) : value);
  return { name, index, type, initial: check(initial), check, label: undefined };
}

function method(spec: string): Method {
  const [input = '', output = ''] = spec.split('->').map(checkedSignature);
  return { input, output };
}

/** Declares an interface. `z` in a signature is C's size_t; a method is `'in->out'`. */
export function dbusInterface<const P extends PropertySpecs, const M extends MethodSpecs = never>(
  shortName: string,
  propertySpecs: P,
  methodSpecs?: M,
): Interface<P, [M] extends [never] ? Readonly<Record<symbol, never>> : M> {
  const name = fullName(shortName);
  if (!isInterfaceName(name)) throw new TypeError(`"${name}" is not a valid D-Bus interface name`);
  const invalid = Object.keys({ ...propertySpecs, ...methodSpecs }).find(
    (key) => !isMemberName(key),
  );
  if (invalid !== undefined) throw new TypeError(`"${invalid}" is not a valid member of ${name}`);
  const properties = Object.entries(propertySpecs).map(([key, spec], at) =>
    property(key, spec, at),
  );
  return {
    name,
    properties,
    propertyNamed: new Map(properties.map((one) => [one.name, one])),
    methods: new Map(
      Object.entries<string>(methodSpecs ?? {}).map(([key, spec]) => [key, method(spec)]),
    ),
  };
}
