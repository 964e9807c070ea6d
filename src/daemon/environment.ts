import type { Clock } from '../system/clock';
import type { Log } from './log';
import type { Settings } from './settings';

/** What every part of the daemon is given. */
export interface Environment {
  readonly clock: Clock;
  readonly log: Log;
  readonly settings: Settings;
}
