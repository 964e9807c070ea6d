import { completionCodes } from '../nsm/codes';
import type { Command } from '../nsm/command';
import { getSupportedCommandCodes, getSupportedMessageTypes } from '../nsm/commands';
import { encodeRefusal } from '../nsm/message';
import { Answers, type Behaviour, keyOf, keyOfRequest } from './answers';

/** Changes to the commands that a device says it supports. */
export class Listing {
  private readonly changes = new Map<number, boolean>();
  private readonly answers: Answers;

  constructor(private readonly usual: Behaviour) {
    this.answers = new Answers(usual);
    this.answers.set(getSupportedMessageTypes, (_, usual) => {
      const added = [...this.changes].flatMap(([key, isListed]) => (isListed ? [key >> 8] : []));
      return { messageTypes: [...usual().messageTypes, ...added] };
    });
    this.answers.set(getSupportedCommandCodes, ({ messageType }, usual) => {
      const { codes } = usual();
      const isListed = (code: number): boolean =>
        this.changes.get(keyOf({ messageType, code })) ?? codes.includes(code);
      return { codes: [...Array(256).keys()].filter(isListed) };
    });
  }

  mentions(command: Command): boolean {
    return this.changes.has(keyOf(command));
  }

  set(command: Command, isListed: boolean): void {
    this.changes.set(keyOf(command), isListed);
  }

  readonly behaviour: Behaviour = (request) => {
    // Untouched, a recording keeps its exact bytes.
    if (this.changes.size === 0) return this.usual(request);
    return this.changes.get(keyOfRequest(request)) === false
      ? [encodeRefusal(request, completionCodes.unsupportedCommand)]
      : this.answers.behaviour(request);
  };
}
