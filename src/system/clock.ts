import { addon, type Alarm as NativeAlarm } from './addon';

/** A reusable one-shot timer. Setting it again replaces the earlier deadline; Infinity cancels. */
export interface Timer {
  at(deadline: number): void;
  after(milliseconds: number): void;
  cancel(): void;
}

/** Monotonic time in milliseconds. It is injected everywhere, so that tests need no sleeps. */
export interface Clock {
  now(): number;
  timer(fire: () => void): Timer;
}

interface Alarm {
  /** Infinity while it is not set. */
  deadline: number;
  isListed: boolean;
  readonly fire: () => void;
}

/** The bookkeeping of a clock whose timers all share one wake-up. */
export abstract class AlarmClock implements Clock {
  /** Cancelled ones stay until the next wake-up. A Set would leave garbage with every request. */
  private readonly alarms: Alarm[] = [];
  private running = 0;

  abstract now(): number;
  protected abstract wakeBy(deadline: number): void;
  protected abstract rest(): void;

  timer(fire: () => void): Timer {
    const alarm: Alarm = { deadline: Infinity, isListed: false, fire };
    const at = (deadline: number): void => {
      if (deadline === Infinity) {
        cancel();
        return;
      }
      if (!alarm.isListed) this.alarms.push(alarm);
      if (alarm.deadline === Infinity) this.running++;
      alarm.isListed = true;
      alarm.deadline = deadline;
      this.wakeBy(deadline);
    };
    const cancel = (): void => {
      if (alarm.deadline === Infinity) return;
      alarm.deadline = Infinity;
      if (--this.running > 0) return;
      this.rest();
      this.earliest();
    };
    return { at, after: (milliseconds) => at(this.now() + milliseconds), cancel };
  }

  /** It also forgets the alarms that are not set. */
  protected earliest(): number {
    const { alarms } = this;
    let earliest = Infinity;
    let kept = 0;
    for (const alarm of alarms) {
      alarm.isListed = alarm.deadline !== Infinity;
      if (alarm.isListed) alarms[kept++] = alarm;
      if (alarm.deadline < earliest) earliest = alarm.deadline;
    }
    while (alarms.length > kept) alarms.pop();
    return earliest;
  }

  protected fireDue(): void {
    const now = this.now();
    for (const alarm of this.alarms.filter(({ deadline }) => deadline <= now)) {
      // An earlier callback may have moved or cancelled this one.
      if (alarm.deadline > now) continue;
      alarm.deadline = Infinity;
      this.running--;
      alarm.fire();
    }
  }
}

const longestTimeout = 2 ** 31 - 1;

/** Real time. A timeout that is cancelled before the next wake-up costs no system call. */
class SystemClock extends AlarmClock {
  private wakeAt = Infinity;
  /** Node's own timers run a good deal of JS for each wake-up. */
  private alarm: NativeAlarm | undefined;

  now(): number {
    return process.uptime() * 1000;
  }

  protected wakeBy(deadline: number): void {
    if (deadline >= this.wakeAt) return;
    this.wakeAt = deadline;
    // libuv counts whole milliseconds and can wake up to one early, which would cost a second wake-up.
    const delay = Math.ceil(deadline - this.now()) + 1;
    this.alarm ??= new (addon().Alarm)(this.wake);
    this.alarm.start(Math.min(Math.max(delay, 1), longestTimeout));
  }

  protected rest(): void {
    this.alarm?.stop();
    this.wakeAt = Infinity;
  }

  private readonly wake = (): void => {
    this.wakeAt = -Infinity;
    try {
      this.fireDue();
    } finally {
      this.wakeAt = Infinity;
      this.wakeBy(this.earliest());
    }
  };
}

export const systemClock: Clock = new SystemClock();

export function sleep(clock: Clock, milliseconds: number): Promise<void> {
  return new Promise((resolve) => clock.timer(resolve).after(milliseconds));
}
