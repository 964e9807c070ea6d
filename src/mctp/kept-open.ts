import type { Timer } from '../system/clock';
import { messageOf } from '../system/text';
import { TransportError, type TransportOptions } from './transport';

const retryInterval = 200;

interface Closable {
  close(): void;
}

/** Opens a socket or a device. `lost` says that it has failed since. */
export type Opener<T> = (lost: (cause: unknown) => void) => T | Promise<T>;

/** Holds a socket or a device open: retries for ever, and reports each change once. */
export class KeptOpen<T extends Closable> {
  current: T | undefined;

  private readonly timer: Timer;
  private attempt: Promise<void> | undefined;
  private problem: string | undefined;
  private closed = false;

  constructor(
    private readonly name: string,
    private readonly options: Pick<TransportOptions, 'clock' | 'report'>,
    private readonly open: Opener<T>,
  ) {
    this.timer = options.clock.timer(() => this.tryToOpen());
    this.tryToOpen();
  }

  /** @throws TransportError with the cause, while it is not open. */
  get(): T {
    if (this.current) return this.current;
    throw new TransportError(this.problem ?? `${this.name}: not open`);
  }

  async ready(): Promise<void> {
    await this.attempt;
    this.get();
  }

  close(): void {
    this.closed = true;
    this.timer.cancel();
    this.current?.close();
    this.current = undefined;
  }

  private tryToOpen(): void {
    let mine: T | undefined;
    const take = (opened: T): void => {
      this.current = mine = opened;
      if (this.closed) this.close();
      else this.report(undefined);
    };
    const fail = (cause: unknown): void => {
      if (this.closed) return;
      this.current?.close();
      this.current = undefined;
      this.timer.after(retryInterval);
      this.report(`${this.name}: ${messageOf(cause)}`);
    };
    try {
      const opening = this.open((cause) => {
        if (mine && mine === this.current) fail(cause);
      });
      if (opening instanceof Promise) this.attempt = opening.then(take, fail);
      else take(opening);
    } catch (error) {
      fail(error);
    }
  }

  private report(problem: string | undefined): void {
    if (problem === this.problem) return;
    this.problem = problem;
    this.options.report?.(problem);
  }
}
