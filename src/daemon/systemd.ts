// The sd_notify protocol: readiness, and a watchdog that is fed only while polling goes on.
import { messageOf } from '../system/text';
import { sendDatagram } from '../system/unix-socket';
import type { Daemon } from './scope';
import { Troubles } from './troubles';

type Watched = Pick<Daemon, 'clock' | 'log' | 'settings' | 'fleet'>;

const retryPause = 500;

/** Call it once the bus name is owned. Without systemd it does nothing. */
export function reportToSystemd(daemon: Watched, env: NodeJS.ProcessEnv): void {
  const { NOTIFY_SOCKET: socket, WATCHDOG_USEC: limit, WATCHDOG_PID: pid = process.pid } = env;
  if (!socket) return;
  const { clock, fleet, settings } = daemon;
  const troubles = new Troubles('systemd', daemon);
  const halfPeriod = Number(pid) === process.pid && Number(limit) > 0 ? Number(limit) / 2000 : 0;
  let message = 'READY=1';

  function send(now: number): boolean {
    try {
      const stuck = [...fleet.devices.values()].find(({ scheduler }) => scheduler.isStuck(now));
      if (stuck) throw new Error(`polling of ${stuck.name} is stuck`);
      const sent = sendDatagram(address, Buffer.from(message));
      troubles.clear(timer);
      return sent;
    } catch (error) {
      troubles.raise(timer, 'not notified', messageOf(error));
      return false;
    }
  }

  /** On the grid of the priority polls, so that the timer shares their wake-up. */
  function within(pause: number, now: number): void {
    const grid = settings.priorityInterval;
    timer.at(pause < grid ? now + pause : Math.floor((now + pause) / grid) * grid);
  }

  function report(): void {
    const now = clock.now();
    if (send(now)) {
      message = 'WATCHDOG=1';
      if (halfPeriod > 0) within(halfPeriod, now);
    } else {
      within(Math.min(retryPause, halfPeriod || Infinity), now);
    }
  }

  const address = socket.replace(/^@/, '\0');
  const timer = clock.timer(report);
  report();
}
