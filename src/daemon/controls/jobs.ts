import { unavailable } from '../../dbus/errors';
import type { Arguments, Interface, MethodName, Result } from '../../dbus/schema';
import type { Row } from '../../dbus/store';
import type { Scope } from '../scope';
import { logged } from './outcome';

/** How clients hear of a job. */
export interface Report {
  started(): void;
  succeeded?(): void;
  failed(error: unknown): void;
}

type Job = () => Promise<unknown>;

/** Methods that return at once, run one at a time, and tell of their outcome in properties. */
export class Jobs {
  private running: string | undefined;

  constructor(
    private readonly scope: Scope,
    private readonly report: Report,
  ) {}

  /** `prepare` checks the arguments and returns the job. What it throws is the method's reply. */
  serve<I extends Interface, K extends MethodName<I>>(
    row: Row<I>,
    method: K,
    prepare: (args: Arguments<I, K>) => Job,
    result?: Result<I, K>,
  ): void {
    row.onCall(method, (args) => {
      const job = prepare(args);
      if (this.running) throw unavailable(`${this.running} is in progress`);
      this.running = `${method} of ${row.path}`;
      this.report.started();
      logged(this.scope, this.running, () => this.run(job)).catch(() => undefined);
      return result as Result<I, K>;
    });
  }

  private async run(job: Job): Promise<void> {
    try {
      await job();
      this.report.succeeded?.();
    } catch (error) {
      this.report.failed(error);
      throw error;
    } finally {
      this.running = undefined;
    }
  }
}
