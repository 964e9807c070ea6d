import type { Command } from './command';
import * as declared from './commands';
import { codeOf, typeOf } from './message';

/** Every command that src/pldm/commands/ exports. */
export const allCommands: readonly Command[] = Object.values<object>(declared).filter(
  (value): value is Command => 'refusals' in value,
);

export function commandOf(message: Buffer): Command | undefined {
  return allCommands.find(({ type, code }) => type === typeOf(message) && code === codeOf(message));
}
