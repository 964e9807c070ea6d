import { addon } from './addon';
import type { Clock } from './clock';

const firstPause = 3000;
const pause = 5000;

/**
 * Collects the garbage of the start once, which V8 would put off for minutes. Its compiler also
 * leaves megabytes of holes in malloc's heap, and glibc keeps those until it is asked.
 * Both happen halfway between two multiples of `period`, when no poll is due.
 */
export function keepHeapTrimmed(clock: Clock, period: number): void {
  let collect = globalThis.gc;
  const after = (time: number): void =>
    timer.at((Math.ceil((clock.now() + time) / period) + 0.5) * period);
  const timer = clock.timer(() => {
    collect?.();
    collect = undefined;
    addon().trimHeap();
    after(pause);
  });
  after(firstPause);
}
