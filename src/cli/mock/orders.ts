// What `--misbehave` and `--event` take, on the command line and over D-Bus.
import { completionCodes } from '../../nsm/codes';
import { allEvents, type NsmEvent } from '../../nsm/events';
import { allCommands } from '../../nsm/table';
import type { SimulatedDevice } from '../../sim/device';
import * as faults from '../../sim/faults';
import { bool, defaultValue, encode, enumeration, optional, struct, u8 } from '../../wire';
import { UsageError } from '../errors';
import { matchName } from '../names';
import { byte, integer } from '../numbers';
import { parseValue } from '../values';

export type Order = (device: SimulatedDevice) => void;

export interface AddressedOrder {
  /** Every device, if there is none. */
  readonly eid: number | undefined;
  readonly order: Order;
}

/** Lets an order start with `EID:`, and its flag be repeated. */
export function addressed(parse: (text: string) => Order) {
  return (text: string, earlier: AddressedOrder[] = []): AddressedOrder[] => {
    const [, eid, rest = ''] = /^(?:(\d\w*):)?(.*)$/s.exec(text) ?? [];
    return [...earlier, { eid: eid === undefined ? undefined : byte(eid), order: parse(rest) }];
  };
}

function named<T extends { name: string }>(what: string, typed: string, all: readonly T[]): T {
  const names = all.map(({ name }) => name);
  const advice = names.length > 20 ? 'Name it as nsmtool does' : undefined;
  return all[names.indexOf(matchName(what, typed, names, advice))] as T;
}

const completionCode = enumeration(u8, completionCodes, 'open');

const plainFaults = {
  silent: faults.silent,
  truncated: faults.truncated,
  garbage: faults.garbage,
  duplicated: faults.duplicated,
  oversized: faults.oversized,
  'no-result': faults.noResult,
  immediate: faults.immediate,
};

export const faultUsage = ['slow=MS', 'error=CODE[/REASON]', ...Object.keys(plainFaults)].join(
  ', ',
);

function faultOf(typed: string, value: string | undefined): faults.Fault {
  const kind = matchName('fault', typed, ['slow', 'error', ...Object.keys(plainFaults)]);
  if (kind === 'slow') return faults.slow(integer(0, 3_600_000)(value ?? '1500'));
  if (kind === 'error') {
    const [code = '', reason = '0'] = (value ?? 'error').split(/\/(.*)/s);
    const codeByte = encode(completionCode, parseValue(completionCode, code) as number).readUInt8();
    return faults.error(codeByte, integer(0, 0xffff)(reason));
  }
  if (value !== undefined) throw new UsageError(`${kind} takes no value`);
  return plainFaults[kind as keyof typeof plainFaults];
}

/** `FAULT[=VALUE][@COMMAND,...]` */
export function parseMisbehaviour(text: string): Order {
  const [head = '', names] = text.split(/@(.*)/s);
  const [kind = '', value] = head.split(/=(.*)/s);
  const fault = faultOf(kind, value);
  const commands = names?.split(',').map((name) => named('command', name, allCommands)) ?? [];
  return (device) => device.misbehave(fault, ...commands);
}

export const eventUsage = allEvents.map(({ name }) => name).join(', ');

/** The fields of an event's data, each of which may be left out, and `acknowledge`. */
function parseFields({ data: { shape } }: NsmEvent, text: string): { acknowledge?: boolean } {
  const fields = Object.entries({
    ...(shape.kind === 'struct' && shape.fields),
    acknowledge: bool,
  });
  const layout = Object.fromEntries(
    fields.map(([name, field]) => [name, optional<unknown>(field)]),
  );
  return parseValue(struct(layout), text) as object;
}

/** `NAME[:FIELD=VALUE,...]` */
export function parseEvent(text: string): Order {
  const [name = '', fields = ''] = text.split(/:(.*)/s);
  const event = named('event', name, allEvents);
  const { acknowledge, ...given } = parseFields(event, fields);
  const data = { ...(defaultValue(event.data) as object), ...given };
  const { length } = encode(event.data, data);
  if (length > 0xff) throw new UsageError(`an event holds at most 255 bytes, not ${length}`);
  return (device) => {
    const now = { nanoseconds: BigInt(Date.now()) * 1_000_000n };
    device.emit(event, { ...data, ...now, ...given }, { acknowledge });
  };
}
