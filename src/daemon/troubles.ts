import type { Timer } from '../system/clock';
import type { Environment } from './environment';

interface Trouble {
  readonly cause: string;
  readonly subjects: Set<unknown>;
  readonly timer: Timer;
  /** `fading`: over, but not said so yet. `cleared`: said so, and remembered for a while. */
  phase: 'active' | 'fading' | 'cleared';
  relapsed: boolean;
}

/** A trouble that comes back within this time has to stay away as long to count as cleared. */
const memory = 60_000;
/** How long a failure that nothing tries again is remembered. */
const lapse = 600_000;
const troubleLimit = 16;

/** Logs a repeating failure when it starts and when it clears, however many things it hits. */
export class Troubles {
  private readonly byCause = new Map<string, Trouble>();

  constructor(
    private readonly owner: string,
    private readonly environment: Environment,
  ) {}

  /** `subject` suffers from `cause`, until `clear(subject)`. */
  raise(subject: unknown, cause: string, detail = ''): void {
    const trouble = this.byCause.get(cause) ?? this.begin(cause);
    if (!trouble) return;
    if (trouble.phase === 'cleared') {
      this.environment.log.warn(`${this.owner}: ${cause}${detail && ` (${detail})`}`);
    }
    trouble.phase = 'active';
    trouble.subjects.add(subject);
    trouble.timer.cancel();
  }

  /** Like `raise`, for a failure that may never be followed by a success. */
  mention(subject: unknown, cause: string): void {
    this.raise(subject, cause);
    this.byCause.get(cause)?.timer.after(lapse);
  }

  clear(subject: unknown): void {
    if (this.byCause.size === 0) return;
    const cleared: Trouble[] = [];
    for (const trouble of this.byCause.values()) {
      if (!trouble.subjects.delete(subject) || trouble.subjects.size > 0) continue;
      trouble.phase = 'fading';
      if (!trouble.relapsed) cleared.push(trouble);
      trouble.timer.after(memory);
    }
    if (cleared.length > 0) this.announceCleared(cleared);
  }

  /** `subject` no longer exists, which is no recovery. */
  forget(subject: unknown): void {
    for (const [cause, { subjects }] of this.byCause) {
      if (subjects.delete(subject) && subjects.size === 0) this.byCause.delete(cause);
    }
  }

  /** The causes that still have a subject. */
  get active(): string[] {
    return [...this.byCause].filter(([, { phase }]) => phase === 'active').map(([cause]) => cause);
  }

  close(): void {
    for (const { timer } of this.byCause.values()) timer.cancel();
    this.byCause.clear();
  }

  private begin(cause: string): Trouble | undefined {
    if (this.byCause.size >= troubleLimit) return undefined;
    const timer = this.environment.clock.timer(() => {
      if (trouble.phase === 'fading') this.announceCleared([trouble]);
      this.byCause.delete(cause);
    });
    const trouble: Trouble = {
      cause,
      subjects: new Set(),
      timer,
      phase: 'cleared',
      relapsed: false,
    };
    this.byCause.set(cause, trouble);
    return trouble;
  }

  private announceCleared(troubles: readonly Trouble[]): void {
    const causes = troubles.map(({ cause }) => cause).join('; ');
    this.environment.log.info(`${this.owner}: recovered from: ${causes}`);
    for (const trouble of troubles) {
      trouble.phase = 'cleared';
      trouble.relapsed = true;
    }
  }
}
