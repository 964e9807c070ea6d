import { unavailable } from '../../dbus/errors';
import { dbusInterface, enumeration, type Variant } from '../../dbus/schema';
import type { ObjectStore, Row } from '../../dbus/store';
import { toDBusError } from './outcome';

const root = '/com/nvidia/nsmd/AsyncOperation';
const objectLimit = 32;
const noValue: Variant = { signature: 'b', value: false };

const status = dbusInterface('com.nvidia.Async.Status', {
  Status: enumeration('com.nvidia.Async.Status.AsyncOperationStatus', 'InProgress'),
});
const result = dbusInterface('com.nvidia.Async.Value', { Value: ['v', noValue] });

/** The errors that have a status of the same name. */
const statuses = ['InvalidArgument', 'Unavailable', 'Timeout', 'WriteFailure', 'InternalFailure'];

interface StatusObject {
  readonly status: Row<typeof status>;
  readonly result: Row<typeof result>;
}

/** It may resolve to a `Value` for the status object. */
// eslint-disable-next-line @typescript-eslint/no-invalid-void-type -- most work returns nothing
export type Work = () => Promise<Variant | void>;

/** The status objects through which NVIDIA's asynchronous calls report. */
export class Operations {
  private made = 0;
  /** Oldest first, so that a client has the longest time to read its outcome. */
  private readonly finished: StatusObject[] = [];

  constructor(private readonly store: ObjectStore) {}

  /** Returns the status object's path at once. */
  start(work: Work): string {
    const object = this.made < objectLimit ? this.make() : this.finished.shift();
    if (!object) throw unavailable(`all ${objectLimit} operations are in progress`);
    object.status.set('Status', 'InProgress');
    object.result.set('Value', noValue);
    void this.run(work, object);
    return object.status.path;
  }

  private async run(work: Work, object: StatusObject): Promise<void> {
    let outcome = 'Success';
    try {
      object.result.set('Value', (await work()) ?? noValue);
    } catch (error) {
      const { name } = toDBusError(error);
      outcome = statuses.find((word) => name.endsWith(`.${word}`)) ?? 'InternalFailure';
    }
    object.status.set('Status', outcome);
    this.finished.push(object);
  }

  private make(): StatusObject {
    const path = `${root}/${this.made++}`;
    return { status: this.store.add(path, status), result: this.store.add(path, result) };
  }
}
