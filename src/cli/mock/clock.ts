import { type Clock, systemClock } from '../../system/clock';

/** The system clock rounds each wait up, which would double a latency of 1 ms. */
export const promptClock: Clock = {
  now: () => systemClock.now(),
  timer(fire) {
    let timeout: NodeJS.Timeout | undefined;
    const cancel = (): void => clearTimeout(timeout);
    const after = (milliseconds: number): void => {
      cancel();
      timeout = setTimeout(fire, Math.max(milliseconds, 0));
    };
    return { after, cancel, at: (deadline) => after(deadline - systemClock.now()) };
  },
};
