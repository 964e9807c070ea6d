import { codesOf, enumeration, type Field, type Layout, type Paged } from '../wire';
import { struct, toField, u8, type Value } from '../wire';

export interface Command<Request = unknown, Response = unknown> extends Paged<Request, Response> {
  readonly messageType: number;
  readonly code: number;
  readonly response: Field<Response>;
  /** Version-2 requests have a 16-bit data size. */
  readonly version: 1 | 2;
  /** The device may accept it first and send the result later, as an event. */
  readonly longRunning: boolean;
  /** It carries tokens or keys, which stay out of logs and captures. */
  readonly secret: boolean;
  /** The forms whose response has another layout, by name. */
  readonly of: Readonly<Record<string, Command>>;
  /** In such a form: the request fields that select it. */
  readonly when?: Readonly<Record<string, unknown>>;
}

type Body = Layout | Field<unknown>;

interface Variant<Request> {
  readonly when: Partial<Request>;
  readonly response: Body;
}

interface Declaration<Q extends Layout, R extends Body, V> {
  readonly request?: Q;
  readonly response?: R;
  readonly variants?: V;
  readonly version?: 2;
  readonly longRunning?: true;
  readonly secret?: true;
  readonly nextPage?: (response: Value<R>, request: Value<Q>) => Value<Q> | undefined;
}

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- a layout with no fields
type Nothing = {};

type Declared<Q, R, V extends Record<string, Variant<unknown>>> = Omit<Command<Q, R>, 'of'> & {
  readonly of: { [K in keyof V]: Command<Omit<Q, keyof V[K]['when']>, Value<V[K]['response']>> };
};

/** Returns the function that declares the commands of one NVIDIA message type. */
export function commandsOfType(messageType: number) {
  return function command<
    Q extends Layout = Nothing,
    R extends Body = Nothing,
    const V extends Record<string, Variant<Value<Q>>> = Nothing,
  >(
    code: number,
    name: string,
    declaration: Declaration<Q, R, V> = {},
  ): Declared<Value<Q>, Value<R>, V> {
    const version: 1 | 2 = declaration.version ?? 1;
    const { longRunning = false, secret = false, nextPage } = declaration;
    const common = { name, messageType, code, version, longRunning, secret } as const;
    const request: Field<object> = struct<Layout>(declaration.request ?? {});
    const variants = Object.entries<Variant<unknown>>(declaration.variants ?? {});
    const of = Object.fromEntries(
      variants.map(([key, { when, response }]): [string, Command<object>] => [
        key,
        {
          ...common,
          when,
          request: { ...request, write: (to, value) => request.write(to, { ...value, ...when }) },
          response: toField(response),
          of: {},
        },
      ]),
    );
    const response = toField<Body>(declaration.response ?? {});
    const declared = { ...common, request, response, of, nextPage };
    return declared as unknown as Declared<Value<Q>, Value<R>, V>;
  };
}

type Choices = Readonly<Record<string, readonly [number, Body]>>;

interface Selection<Key extends string, C extends Choices> {
  readonly selector: Field<(keyof C & string) | number>;
  readonly variants: { [K in keyof C]: { when: Record<Key, K>; response: C[K][1] } };
}

/** A request byte named `key` that chooses the response: its field, and a variant per choice. */
export function selectedBy<Key extends string, C extends Choices>(
  key: Key,
  choices: C,
): Selection<Key, C> {
  const variants = Object.entries(choices).map(([name, [, response]]) => [
    name,
    { when: { [key]: name }, response },
  ]);
  return {
    selector: enumeration(u8, codesOf(choices), 'open'),
    variants: Object.fromEntries(variants) as Selection<Key, C>['variants'],
  };
}

/** The form of `command` whose response answers this request. Codes may stand for names. */
export function formFor(command: Command, request: Readonly<Record<string, unknown>>): Command {
  const { shape } = command.request;
  const matches = ([name, value]: [string, unknown]): boolean => {
    const field = shape.kind === 'struct' ? shape.fields[name]?.shape : undefined;
    const code = field?.kind === 'enumeration' ? field.codes[value as string] : value;
    return request[name] === value || request[name] === code;
  };
  const selected = ({ when = {} }: Command): boolean => Object.entries(when).every(matches);
  return Object.values(command.of).find(selected) ?? command;
}
