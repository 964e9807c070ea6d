// What the daemon tells its tools. Scripts read it too, so keys are only ever added.
import { dbusInterface } from '../../dbus/schema';
import type { DeviceState } from '../devices/device';

export const statusObject = {
  destination: 'xyz.openbmc_project.NSM',
  path: '/xyz/openbmc_project/NSM',
};

/** Changes nothing. `GetStatus` gives a `Status` as JSON. */
export const statusInterface = dbusInterface('~NSM.Status', {}, { GetStatus: '->s' });

/** Changes the daemon or shows its traffic, so the bus's policy keeps it for root. */
export const debugInterface = dbusInterface(
  '~NSM.Debug',
  {},
  { SetLogLevel: 's->', Capture: '->h', PingAll: '->' },
);

export interface Status {
  readonly uptimeMs: number;
  readonly logLevel: string;
  readonly energyUnit: 'J' | 'mJ';
  readonly transports: readonly { name: string; problem: string | null }[];
  readonly devices: readonly DeviceStatus[];
  /** Each `UUID` of the configuration that no device has, with the names of its records. */
  readonly vacancies: readonly { uuid: string; records: readonly string[] }[];
  readonly skippedRecords: readonly { name: string; origin: string; problem: string }[];
}

export interface DeviceStatus {
  readonly eid: number;
  readonly transport: string;
  readonly state: DeviceState;
  /** Online, and every poll has been tried once. */
  readonly settled: boolean;
  /** The step of discovery that fails, while one does. */
  readonly obstacle: { step: 'ping' | 'identity'; problem: string } | null;
  /** Such as `GPU 0`. This and the next are null until it is identified. */
  readonly name: string | null;
  /** The `UUID` by which a record would name it. */
  readonly uuid: string | null;
  /** A record names it, or another route to it. */
  readonly configured: boolean;
  /** The EID of another device that holds the records that name this one. */
  readonly displacedBy: number | null;
  /** Sensor 0 and the enforced limit, where they are polled and current. */
  readonly celsius: number | null;
  readonly watts: number | null;
  readonly capWatts: number | null;
  /** For each energy sensor: how fast it grows, and what the power sensor of its id reads. */
  readonly energy: readonly { sensorId: number; joulesPerSecond: number; watts: number }[];
  /** Since the daemon started. `waited` is the milliseconds that the `timed` replies took in all. */
  readonly totals: Record<'requests' | 'errors' | 'timeouts' | 'timed' | 'waited', number>;
  /** The polls that have no current value, while it is online. */
  readonly lapses: readonly Lapse[];
}

export interface Lapse {
  readonly command: string;
  readonly kind: 'unlisted' | 'unsupported' | 'refused' | 'unanswered' | 'malformed' | 'late';
  readonly problem: string;
  readonly readOnce: boolean;
}
