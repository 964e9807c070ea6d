import { chainTime } from '../../mctp/chain';
import type { Poll } from './poll';
import type { Queue } from './queue';

/** Half of the daemon's instance ids. */
const longest = 12;

/** Polls that were taken from the queue ahead of their turn, to go out as a chain. */
export class Lineup {
  private readonly polls: Poll[] = [];

  constructor(private readonly queue: Queue) {}

  /** Takes the polls that come next and that `admits` lets through. Returns their requests. */
  fill(now: number, awaitsResult: boolean, admits: (poll: Poll) => boolean): Buffer[] {
    while (this.polls.length < longest) {
      const poll = this.queue.nextPoll(now, awaitsResult, chainTime);
      if (!poll || poll.command.longRunning) break;
      if (!admits(poll)) continue;
      poll.take(now);
      this.polls.push(poll);
    }
    return this.polls.map(({ request }) => request);
  }

  /** The poll that the chain has just sent. */
  shift(): Poll | undefined {
    return this.polls.shift();
  }

  /** The chain has ended, so the rest go back into the queue. */
  dissolve(): void {
    for (let poll; (poll = this.polls.pop());) {
      poll.putBack();
      this.queue.rescheduled(poll);
    }
  }
}
