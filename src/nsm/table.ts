import type { Command } from './command';
import * as declared from './commands';

const keyOf = (messageType: number, code: number): number => (messageType << 8) | code;

/** Every command that src/nsm/commands/ exports, by message type and code. */
export const allCommands: readonly Command[] = Object.values<object>(declared)
  .filter((value): value is Command => 'messageType' in value && 'code' in value)
  .sort((a, b) => keyOf(a.messageType, a.code) - keyOf(b.messageType, b.code));

const byKey = new Map(allCommands.map((each) => [keyOf(each.messageType, each.code), each]));

export function findCommand(messageType: number, code: number): Command | undefined {
  return byKey.get(keyOf(messageType, code));
}

export function commandsIn(...messageTypes: number[]): Command[] {
  return allCommands.filter(({ messageType }) => messageTypes.includes(messageType));
}
