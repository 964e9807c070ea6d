import { type Codes, type Field, type Layout, type Paged, struct, type Value } from '../wire';

export const pldmTypes = { base: 0, platform: 2, bios: 3, fru: 4, oem: 0x3f } as const;

export interface Command<Request = unknown, Response = unknown> extends Paged<Request, Response> {
  readonly type: number;
  readonly code: number;
  readonly response: Field<Response>;
  /** Its own completion codes. From 0x80 on, each command gives them other meanings. */
  readonly refusals: Codes;
}

interface Declaration<Q extends Layout, R extends Layout> {
  readonly request?: Q;
  readonly response?: R;
  readonly refusals?: Codes;
  readonly nextPage?: (response: Value<R>, request: Value<Q>) => Value<Q> | undefined;
}

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- a layout with no fields
type Nothing = {};

/** Returns the function that declares the commands of one PLDM type. */
export function commandsOfType(type: number) {
  return <Q extends Layout = Nothing, R extends Layout = Nothing>(
    code: number,
    name: string,
    { request = {} as Q, response = {} as R, refusals = {}, nextPage }: Declaration<Q, R>,
  ): Command<Value<Q>, Value<R>> => ({
    name,
    type,
    code,
    request: struct(request),
    response: struct(response),
    refusals,
    nextPage,
  });
}
