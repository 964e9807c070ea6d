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
} from '../../dbus/schema';
import type { Row } from '../../dbus/store';
import type { DeviceScope } from '../device-scope';
import { GroupKind } from '../groups';
import type { Work } from './operations';
import { logged } from './outcome';

export { Jobs } from './jobs';
export { checkRange, chosen, logged } from './outcome';

const asyncSet = dbusInterface('com.nvidia.Async.Set', {}, { Set: 'ssv->o' });

/** By the signature of the value. */
type Writers = Readonly<Record<string, (value: never) => Promise<unknown>>>;

interface Control {
  /** `interface.Property` */
  readonly member: string;
  readonly scope: DeviceScope;
  readonly writers: Writers;
}

const controlsAt = new GroupKind<Control>();

/** Runs a client's request in its device's turn. */
function perform<T>(scope: DeviceScope, what: string, work: () => Promise<T>): Promise<T> {
  return logged(scope, what, () => scope.slot.inTurn(work));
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
  otherForms: Writers = {},
): void {
  const { path, schema } = row;
  const ownMember = `${schema.name}.${property}`;
  const ownSignature = schema.propertyNamed.get(property)?.type.signature ?? '';
  const writers = { [ownSignature]: write, ...otherForms };
  scope.join(controlsAt, path, { member: ownMember, scope, writers });

  // Looked up at each call, since a shared row outlives the record that first served it.
  const { daemon } = scope;
  const set = async (member: string, signature: string, value: unknown): Promise<void> => {
    const found = [...controlsAt.get(daemon, path).members].find((c) => c.member === member);
    if (!found) throw invalidArgument(`${path} has no writable property ${member}`);
    const writer = found.writers[signature];
    const expected = Object.keys(found.writers).join(' or ');
    if (!writer) throw invalidArgument(`${member} takes ${expected}, not ${signature}`);
    await perform(found.scope, `setting ${member} of ${path}`, () => writer(value as never));
  };
  row.onSet(property, (value) => set(ownMember, ownSignature, value));
  scope
    .share(path, asyncSet)
    .onCall('Set', ([name, member, { signature, value }]) =>
      daemon.publisher.operations.start(() => set(`${name}.${member}`, signature, value)),
    );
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
