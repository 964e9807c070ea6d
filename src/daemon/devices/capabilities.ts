import type { Command } from '../../nsm/command';
import {
  getSupportedCommandCodes,
  getSupportedMessageTypes,
  ping,
} from '../../nsm/commands/discovery';
import { encodeRequest } from '../../nsm/message';
import type { Poll, Watcher } from '../polling/poll';
import type { Scheduler } from '../polling/scheduler';

interface CommandList {
  readonly watcher: Watcher;
  readonly poll: Poll;
  codes: ReadonlySet<number> | undefined;
}

/** Which commands a device lists. The lists are read-once polls, so they retry like any other. */
export class Capabilities {
  private readonly typesPoll: Poll;
  private lists: Map<number, CommandList> | undefined;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly onChange: () => void,
  ) {
    const watcher: Watcher<{ messageTypes: number[] }> = {
      command: getSupportedMessageTypes,
      request: encodeRequest(getSupportedMessageTypes, {}),
      pace: 'static',
      value: ({ messageTypes }) => this.setTypes(messageTypes),
    };
    this.typesPoll = scheduler.add(watcher);
  }

  /** Undefined until the device has said. */
  includes(command: Command): boolean | undefined {
    if (needsNoListing(command)) return true;
    if (!this.lists) return undefined;
    const list = this.lists.get(command.messageType);
    return list ? list.codes?.has(command.code) : false;
  }

  /** Every list has been asked for. */
  get known(): boolean {
    const lists = [...(this.lists?.values() ?? [])];
    return this.typesPoll.attempted && lists.every(({ poll }) => poll.attempted);
  }

  /** Asks again, no later than `due`, about a command that is missing or was refused. */
  doubt({ messageType }: Command, due: number): void {
    this.scheduler.hasten(this.lists?.get(messageType)?.poll ?? this.typesPoll, due);
  }

  /** The device may have restarted, so nothing is sent on the strength of the old lists. */
  forget(): void {
    this.setTypes([]);
    this.lists = undefined;
  }

  private setTypes(types: readonly number[]): void {
    const lists = (this.lists ??= new Map<number, CommandList>());
    for (const [type, { watcher, poll }] of lists) {
      if (types.includes(type)) continue;
      this.scheduler.queue.remove(watcher, poll);
      lists.delete(type);
      this.scheduler.restart(({ command }) => command.messageType === type);
    }
    for (const type of types) if (!lists.has(type)) lists.set(type, this.watchList(type));
  }

  private watchList(messageType: number): CommandList {
    const watcher: Watcher<{ codes: number[] }> = {
      command: getSupportedCommandCodes,
      request: encodeRequest(getSupportedCommandCodes, { messageType }),
      pace: 'static',
      value: ({ codes }) => {
        const before = list.codes;
        const after = (list.codes = new Set(codes));
        const changed = ({ command }: Poll): boolean =>
          command.messageType === messageType &&
          !needsNoListing(command) &&
          before?.has(command.code) !== after.has(command.code);
        this.scheduler.restart(changed);
        this.onChange();
      },
    };
    const list: CommandList = { watcher, poll: this.scheduler.add(watcher), codes: undefined };
    // Ahead of the polls that wait for it.
    list.poll.due = -Infinity;
    return list;
  }
}

function needsNoListing(command: Command): boolean {
  return (
    command === getSupportedMessageTypes || command === getSupportedCommandCodes || command === ping
  );
}
