import { addon } from './addon';
import type { Clock } from './clock';

const firstPause = 3000;
const pause = 30_000;

/** V8's parser and compiler leave megabytes of free holes, which glibc keeps until it is asked. */
export function keepHeapTrimmed(clock: Clock): void {
  const timer = clock.timer(() => {
    addon().trimHeap();
    timer.after(pause);
  });
  timer.after(firstPause);
}
