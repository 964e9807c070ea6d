import { TimeoutError } from '../../mctp/requester';
import { TransportError } from '../../mctp/transport';
import type { Environment } from '../environment';
import type { Pace } from '../polling/poll';
import { CounterTable } from './table';

export const pollingColumns = {
  Priority: 0,
  GPM: 1,
  LongRunning: 2,
  Static: 3,
  RoundRobin: 4,
  PriorityTimeExceeded: 5,
  PostPatch: 6,
  Event: 7,
  Error: 8,
  Timeout: 9,
} as const;

const columnOf = {
  priority: pollingColumns.Priority,
  gpm: pollingColumns.GPM,
  longRunning: pollingColumns.LongRunning,
  static: pollingColumns.Static,
  roundRobin: pollingColumns.RoundRobin,
  client: pollingColumns.PostPatch,
};

/** Why a request was sent. */
export type Purpose = Pace | 'client';

/** Counts each request that went to one EID once, by how it ended. */
export class PollingCounters {
  readonly table: CounterTable<Uint32Array>;
  /** Since the start. `waited` is the milliseconds that the `timed` replies took in all. */
  readonly totals = { requests: 0, errors: 0, timeouts: 0, timed: 0, waited: 0 };
  private counted = 0;
  private startedAt: number;

  constructor(private readonly environment: Environment) {
    const row = new Uint32Array(Object.keys(pollingColumns).length);
    this.table = new CounterTable(row, 0, environment.settings.pollingCountersSize);
    this.startedAt = environment.clock.now();
  }

  succeeded(purpose: Purpose, now: number): void {
    this.totals.requests++;
    this.add(columnOf[purpose], now);
  }

  failed(error: Error, now: number): void {
    // It never left.
    if (error instanceof TransportError) return;
    const isTimeout = error instanceof TimeoutError;
    this.totals.requests++;
    this.totals[isTimeout ? 'timeouts' : 'errors']++;
    this.add(isTimeout ? pollingColumns.Timeout : pollingColumns.Error, now);
  }

  time(latency: number): void {
    this.totals.timed++;
    this.totals.waited += latency;
  }

  add(column: number, now: number): void {
    const { row } = this.table;
    const { countsPerRow, microsecondsPerRow } = this.environment.settings;
    row[column] = (row[column] ?? 0) + 1;
    const isFull = ++this.counted >= countsPerRow && countsPerRow > 0;
    const isOld = (now - this.startedAt) * 1000 >= microsecondsPerRow && microsecondsPerRow > 0;
    if (!isFull && !isOld) return;
    this.table.rotate();
    this.counted = 0;
    this.startedAt = now;
  }
}
