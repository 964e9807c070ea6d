import { Jobs } from '../daemon/controls';
import type { Scope } from '../daemon/scope';
import { dbusInterface, enumeration } from '../dbus/schema';
import type { Row } from '../dbus/store';

export const progress = dbusInterface('~Common.Progress', {
  CompletedTime: 't',
  Progress: 'y',
  StartTime: 't',
  Status: enumeration('~Common.Progress.OperationStatus', 'InProgress'),
});

const microseconds = (): number => Date.now() * 1000;

/** Jobs that report through `row`. One that fails ends in the status `failure`. */
export function progressJobs(
  scope: Scope,
  row: Row<typeof progress>,
  failure: 'Aborted' | 'Failed',
): Jobs {
  return new Jobs(scope, {
    // NVIDIA's nsmd signals only the end, so a client may take any signal of `Status` for that.
    started: () =>
      row.updateQuietly({
        Status: 'InProgress',
        StartTime: microseconds(),
        CompletedTime: 0,
        Progress: 0,
      }),
    succeeded: () =>
      row.update({ Status: 'Completed', CompletedTime: microseconds(), Progress: 100 }),
    failed: () => row.update({ Status: failure, CompletedTime: microseconds() }),
  });
}
