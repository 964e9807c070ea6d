import { chainTime } from '../../mctp/chain';
import type { Poll } from './poll';
import type { Queue } from './queue';

/** Half of the daemon's instance ids. */
const longest = 12;

/** Polls that were taken from the queue ahead of their turn, to go out as a chain. */
export class Lineup {
  private readonly entries: { readonly poll: Poll; readonly due: number }[] = [];

  constructor(private readonly queue: Queue) {}

  /** Takes the polls that come next and that `admits` lets through. Returns their requests. */
  fill(now: number, awaitsResult: boolean, admits: (poll: Poll) => boolean): Buffer[] {
    const requests: Buffer[] = [];
    while (requests.length < longest) {
      const poll = this.queue.nextPoll(now, awaitsResult, chainTime);
      if (!poll || poll.command.longRunning) break;
      if (!admits(poll)) continue;
      this.entries.push({ poll, due: poll.due });
      poll.take(now);
      requests.push(poll.request);
    }
    return requests;
  }

  /** The poll that the chain has just sent. */
  shift(): Poll | undefined {
    return this.entries.shift()?.poll;
  }

  /** The chain has ended, so the rest go back into the queue. */
  dissolve(): void {
    for (let entry; (entry = this.entries.pop());) {
      entry.poll.due = Math.min(entry.poll.due, entry.due);
      this.queue.rescheduled(entry.poll);
    }
  }
}
