import { completionCodes, DeviceError } from '../../nsm/codes';
import type { Command } from '../../nsm/command';
import { decodeResponse, encodeRequest, type EventMessage } from '../../nsm/message';
import { BusyError, OfflineError } from '../errors';
import { Listeners } from '../listeners';
import type { Watcher } from '../polling/poll';
import type { Device } from './device';
import type { Selector } from './selector';

const turnLimit = 64;

/** A device as the configuration sees it: there from the start, and filled by a real one. */
export class Slot {
  device: Device | undefined;
  readonly events = new Listeners<[EventMessage]>();
  /** It was filled or emptied, or its device changed state. */
  readonly changes = new Listeners();
  /** What was read through it belongs to another device. */
  readonly replacements = new Listeners();

  private readonly watchers = new Map<Watcher, (() => void) | undefined>();
  private turn: Promise<unknown> = Promise.resolve();
  private waiting = 0;
  private unlisten: (() => void)[] = [];

  constructor(readonly selector: Selector) {}

  get online(): boolean {
    return this.device?.state === 'online';
  }

  fill(device: Device | undefined): void {
    if (device === this.device) return;
    for (const stop of this.unlisten) stop();
    const gone = this.device && new OfflineError(`${this.device.name} is gone`);
    for (const [watcher, unwatch] of this.watchers) {
      unwatch?.();
      if (gone) watcher.lost?.(gone);
      this.watchers.set(watcher, device?.watch(watcher));
    }
    this.device = device;
    this.unlisten = device
      ? [
          device.events.add((event) => this.events.emit(event)),
          device.changes.add(() => this.changes.emit()),
        ]
      : [];
    this.changes.emit();
  }

  /** Returns the function that ends the watch. */
  watch(watcher: Watcher): () => void {
    this.watchers.set(watcher, this.device?.watch(watcher));
    return () => {
      this.watchers.get(watcher)?.();
      this.watchers.delete(watcher);
    };
  }

  /** Sends a whole message ahead of the polls, and resolves to the response, refusal or not. */
  async exchange(message: Buffer, longRunning: boolean): Promise<Buffer> {
    const { device } = this;
    if (!device) throw new OfflineError(`no device is ${this.selector.text}`);
    if (!this.online) throw new OfflineError(`${device.name} is ${device.state}`);
    return device.scheduler.call(message, longRunning);
  }

  /** Reads a watched request ahead of the other polls. If that fails, its poll takes over. */
  async refresh({ command, request }: Watcher): Promise<void> {
    if (!this.device?.capabilities.includes(command)) return;
    const { scheduler } = this.device;
    const reply = await this.exchange(Buffer.from(request), command.longRunning).catch(
      () => undefined,
    );
    scheduler.offer(request, this.online ? reply : undefined);
  }

  /** Runs `work` once all that was given earlier has ended, so that writes do not mix. */
  inTurn<T>(work: () => T | Promise<T>): Promise<T> {
    if (this.waiting >= turnLimit) {
      return Promise.reject(
        new BusyError(`${turnLimit} writes already wait for ${this.selector.text}`),
      );
    }
    this.waiting++;
    const result = this.turn.then(work).finally(() => this.waiting--);
    this.turn = result.catch(() => undefined);
    return result;
  }

  /** Sends a command ahead of the polls. */
  async call<Q, R>(command: Command<Q, R>, request: Q): Promise<R> {
    const message = encodeRequest(command, request);
    const { device } = this;
    if (this.online && device?.capabilities.includes(command) === false) {
      throw new DeviceError(completionCodes.unsupportedCommand);
    }
    return decodeResponse(command, await this.exchange(message, command.longRunning));
  }
}
