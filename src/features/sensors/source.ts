import { flag, integer, optional } from '../../daemon/config/keys';
import type { DeviceScope, Pace } from '../../daemon/device-scope';
import type { Samples } from '../../nsm/aggregate';
import type { Command } from '../../nsm/command';
import { priority } from '../keys';

/** Higher ids are the aggregate request and its special tags. */
export const sensorId = integer(0, 0xef);

export const sourceKeys = {
  SensorId: sensorId,
  Aggregated: optional(flag, false),
  Priority: priority,
  AveragingInterval: optional(integer(0, 0xff), 0),
};

interface Source {
  readonly SensorId: number;
  readonly Aggregated: boolean;
  readonly Priority: Pace;
  readonly AveragingInterval?: number;
}

interface Request {
  sensorId: number;
  averagingInterval: number;
}

/** A command that reads one sensor, or all of them. */
type SensorCommand<Sample> = Command<Pick<Request, 'sensorId'>, Sample> & {
  readonly of: { readonly all: Command<object, Samples<Sample>> };
};

/** Polls one sensor, alone or in its device's aggregate. `show` gets undefined for no reading. */
export function pollSensor<Sample>(
  scope: DeviceScope,
  command: SensorCommand<Sample>,
  { SensorId, Aggregated, Priority, AveragingInterval = 0 }: Source,
  show: (sample: Sample | undefined, timestamp?: bigint) => void,
): void {
  const lost = (): void => show(undefined);
  if (Aggregated) {
    // One request serves every sensor, so none of them can have an interval of its own.
    const pick = (all: Samples<Sample>): void => show(all.values.get(SensorId), all.timestamp);
    scope.poll(command.of.all, { averagingInterval: 0 }, Priority, pick, lost);
  } else {
    const request: Request = { sensorId: SensorId, averagingInterval: AveragingInterval };
    scope.poll(command, request, Priority, show, lost);
  }
}
