import type { Command } from '../nsm/command';
import type { NsmEvent } from '../nsm/events';
import { encodeRequest, type EventMessage } from '../nsm/message';
import { messageOf } from '../system/text';
import { decode } from '../wire';
import type { Device } from './devices/device';
import type { Selector } from './devices/selector';
import type { Slot } from './devices/slot';
import type { Pace, Watcher } from './polling/poll';
import { Holdings, Scope } from './scope';

export type { Pace };

/** A request that a feature polls. */
export interface Reading<Response> {
  /** The current response; undefined before the first and after a failure. */
  readonly latest: Response | undefined;
  /** Reads it now, ahead of the polls: for after a write. It never rejects. */
  refresh(): Promise<void>;
  /** Takes a response that came as an event. It holds until the next poll. */
  overtake(response: Response): void;
}

/** A scope that also reaches one device, whether or not that is there yet. */
export class DeviceScope extends Scope {
  constructor(
    holdings: Holdings,
    readonly slot: Slot,
  ) {
    super(holdings);
  }

  static of({ holdings }: Scope, selector: Selector): DeviceScope {
    const [slot, release] = holdings.daemon.fleet.claim(selector);
    holdings.undo.push(release, slot.replacements.add(holdings.rebuild));
    return new DeviceScope(holdings, slot);
  }

  /**
   * Gives `value` each new response, and calls `lost` when there is none any more. `value` may be
   * skipped while a response stays the same. A long-running command keeps its own pace.
   */
  poll<Q, R>(
    command: Command<Q, R>,
    request: NoInfer<Q>,
    pace: Pace,
    value: (response: R) => void,
    lost?: (error: Error) => void,
  ): Reading<R> {
    const feed = new Feed(this.slot, command, encodeRequest(command, request), pace, value, lost);
    this.onClose(this.slot.watch(feed));
    return feed;
  }

  /** Calls `listener` now, and whenever the device comes, goes or changes state. */
  followDevice(listener: (device: Device | undefined) => void): void {
    this.onClose(this.slot.changes.add(() => listener(this.slot.device)));
    listener(this.slot.device);
  }

  /** Calls `listener` for each event of one kind. A malformed one is logged and dropped. */
  onEvent<Data>(kind: NsmEvent<Data>, listener: (data: Data) => void): void {
    const receive = ({ messageType, id, data }: EventMessage): void => {
      if (messageType !== kind.messageType || id !== kind.id) return;
      const troubles = this.slot.device?.troubles;
      try {
        listener(decode(kind.data, data));
        troubles?.clear(kind);
      } catch (error) {
        troubles?.raise(kind, `${kind.name} events are dropped`, messageOf(error));
      }
    };
    this.onClose(this.slot.events.add(receive));
  }

  /**
   * For parts that come and go with something, such as a device's list. The function returned takes
   * the current keys: it builds what is new, takes back what is gone, and returns each key's part.
   */
  whileListed<Key, Built>(
    build: (key: Key, scope: DeviceScope) => Built,
  ): (keys: readonly Key[]) => Built[] {
    const parts = new Map<Key, { holdings: Holdings; built?: Built }>();
    const drop = (key: Key): void => {
      const part = parts.get(key);
      parts.delete(key);
      part?.holdings.release();
    };
    const partOf = (key: Key): Built => {
      const known = parts.get(key);
      if (known) return known.built as Built;
      const holdings = new Holdings(this.daemon, this.holdings.rebuild, this.holdings.name);
      const part: { holdings: Holdings; built?: Built } = { holdings };
      // Entered first, since building may lead back here.
      parts.set(key, part);
      try {
        return (part.built = build(key, new DeviceScope(holdings, this.slot)));
      } catch (error) {
        drop(key);
        throw error;
      }
    };
    const follow = (keys: readonly Key[]): Built[] => {
      for (const key of parts.keys()) if (!keys.includes(key)) drop(key);
      return keys.map(partOf);
    };
    this.onClose(() => follow([]));
    return follow;
  }

  /** Sends a command once, ahead of the polls. */
  call<Q, R>(command: Command<Q, R>, request: NoInfer<Q>): Promise<R> {
    return this.slot.call(command, request);
  }
}

class Feed<Q, R> implements Watcher<R>, Reading<R> {
  latest: R | undefined;
  overtaken = false;

  constructor(
    private readonly slot: Slot,
    readonly command: Command<Q, R>,
    readonly request: Buffer,
    readonly pace: Pace,
    private readonly onValue: (response: R) => void,
    private readonly onLost: ((error: Error) => void) | undefined,
  ) {}

  value(response: R): void {
    this.latest = response;
    this.overtaken = false;
    this.onValue(response);
  }

  overtake(response: R): void {
    this.value(response);
    this.overtaken = true;
  }

  lost(error: Error): void {
    this.latest = undefined;
    this.onLost?.(error);
  }

  refresh(): Promise<void> {
    return this.slot.refresh(this);
  }
}
