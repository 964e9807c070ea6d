// How a feature makes a property writable or a method callable.
import type { Call } from '../../dbus/call';
import { invalidArgument } from '../../dbus/errors';
import { dbusInterface } from '../../dbus/schema';
import type {
  Arguments,
  Interface,
  MethodName,
  Properties,
  PropertyName,
  Result,
  Variant,
} from '../../dbus/schema';
import type { Row } from '../../dbus/store';
import type { Command } from '../../nsm/command';
import type { DeviceScope, Reading } from '../device-scope';
import type { Work } from './operations';
import { logged } from './outcome';

export { Jobs } from './jobs';
export { checkRange, chosen, logged } from './outcome';

const asyncSet = dbusInterface('com.nvidia.Async.Set', {}, { Set: 'ssv->o' });

/** By the signature of the value. */
type Writers = Readonly<Record<string, (value: never) => Promise<unknown>>>;

/** One or more writable properties of a row. */
interface Control {
  readonly scope: DeviceScope;
  readonly row: Row;
  readonly properties: readonly string[];
  readonly write: (value: never, property: never) => Promise<unknown>;
  readonly otherForms: Writers | undefined;
}

/** An object's controls, by its `Async.Set`. A board has hundreds, so each is kept small. */
const controlsAt = new WeakMap<object, Control[]>();

/** Runs a client's request in its device's turn. */
function perform<T>(scope: DeviceScope, what: string, work: () => Promise<T>): Promise<T> {
  return logged(scope, what, () => scope.slot.inTurn(work));
}

/** The control is looked up at each call, since a shared row outlives the record that made it. */
async function set(
  door: Row<typeof asyncSet>,
  interfaceName: string,
  property: string,
  { signature, value }: Variant,
): Promise<void> {
  const member = `${interfaceName}.${property}`;
  const found = controlsAt
    .get(door)
    ?.find((c) => c.row.schema.name === interfaceName && c.properties.includes(property));
  if (!found) throw invalidArgument(`${door.path} has no writable property ${member}`);
  const forms = { [signatureOf(found.row, property)]: found.write, ...found.otherForms };
  const write = Object.hasOwn(forms, signature) ? forms[signature] : undefined;
  if (!write) {
    throw invalidArgument(`${member} takes ${Object.keys(forms).join(' or ')}, not ${signature}`);
  }
  await perform(found.scope, `setting ${member} of ${door.path}`, () =>
    write(value as never, property as never),
  );
}

const signatureOf = ({ schema }: Row, property: string): string =>
  schema.propertyNamed.get(property)?.type.signature ?? '';

/** Like `control`, for properties that one function writes. */
export function controlEach<I extends Interface, K extends PropertyName<I>>(
  scope: DeviceScope,
  typedRow: Row<I>,
  properties: readonly K[],
  write: (value: Properties<I>[K], property: K) => Promise<unknown>,
  otherForms?: Writers,
): void {
  const row = typedRow as unknown as Row;
  const { operations } = scope.daemon.publisher;
  const door = scope.share(row.path, asyncSet);
  const added: Control = { scope, row, properties, write, otherForms };
  controlsAt.set(door, (controlsAt.get(door) ?? []).concat(added));
  scope.onClose(() => controlsAt.set(door, controlsAt.get(door)?.filter((c) => c !== added) ?? []));

  door.onCall('Set', (args) => operations.start(() => set(door, ...args)));
  const setOwn = (_: unknown, { message }: Call): Promise<void> =>
    set(door, row.schema.name, message.body[1] as string, message.body[2] as Variant);
  for (const property of properties) row.onSet(property, setOwn);
}

/**
 * Makes a property writable through `Properties.Set` and `com.nvidia.Async.Set`. `write` sends the
 * command and refreshes the readings that it changes; what it throws is the outcome. `otherForms`
 * are for values that only `Async.Set` takes, by signature.
 */
export function control<I extends Interface, K extends PropertyName<I>>(
  scope: DeviceScope,
  row: Row<I>,
  property: K,
  write: (value: Properties<I>[K]) => Promise<unknown>,
  otherForms?: Writers,
): void {
  controlEach(scope, row, [property], write, otherForms);
}

/** The function that sends `command`, and then reads back what that changes. */
export function writer<Q>(
  scope: DeviceScope,
  command: Command<Q>,
  ...changed: Reading<unknown>[]
): (request: Q) => Promise<void> {
  return async (request) => {
    await scope.call(command, request);
    for (const reading of changed) await reading.refresh();
  };
}

/** Serves a method that returns the path of a status object. */
export function operation<I extends Interface, K extends MethodName<I>>(
  scope: DeviceScope,
  row: Row<I>,
  method: K,
  work: (args: Arguments<I, K>, call: Call) => ReturnType<Work>,
): void {
  row.onCall(method, (args, call) => {
    const run: Work = () => perform(scope, `${method} of ${row.path}`, () => work(args, call));
    return scope.daemon.publisher.operations.start(run) as never;
  });
}

/** Serves a method whose reply waits for the device. */
export function action<I extends Interface, K extends MethodName<I>>(
  scope: DeviceScope,
  row: Row<I>,
  method: K,
  work: (args: Arguments<I, K>, call: Call) => Promise<Result<I, K>>,
): void {
  row.onCall(method, (args, call) =>
    perform(scope, `${method} of ${row.path}`, () => work(args, call)),
  );
}
