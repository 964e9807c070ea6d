// What a device does with a command by its declaration alone.
import { completionCodes } from '../../nsm/codes';
import { type Command, formFor } from '../../nsm/command';
import * as nsm from '../../nsm/message';
import { findCommand } from '../../nsm/table';
import { defaultValue } from '../../wire';
import { type Behaviour, delivered, fieldsOf } from '../answers';

const commandOf = (request: Buffer): Command | undefined =>
  findCommand(nsm.messageTypeOf(request), nsm.commandCodeOf(request));

const refusal = (request: Buffer, code: keyof typeof completionCodes): Buffer[] => [
  nsm.encodeRefusal(request, completionCodes[code]),
];

/** Whether a field that takes only named codes holds some other. */
function hasUnknownCode({ request: { shape } }: Command, fields: Record<string, unknown>): boolean {
  return Object.entries(shape.kind === 'struct' ? shape.fields : {}).some(
    ([name, { shape }]) =>
      shape.kind === 'enumeration' && !shape.open && typeof fields[name] === 'number',
  );
}

/** Passes on only the well-formed requests for `commands`. */
export function checked(commands: readonly Command[], behaviour: Behaviour): Behaviour {
  const supported = new Set(commands);
  return (request) => {
    const command = commandOf(request);
    if (!command || !supported.has(command)) return refusal(request, 'unsupportedCommand');
    const fields = fieldsOf(command, request);
    if (!fields) return refusal(request, 'invalidDataLength');
    return hasUnknownCode(command, fields) ? refusal(request, 'invalidData') : behaviour(request);
  };
}

/** Succeeds with the plainest value that the response can hold. */
export const byDefault: Behaviour = (request) => {
  const command = commandOf(request);
  if (!command) return refusal(request, 'unsupportedCommand');
  const form = formFor(command, fieldsOf(command, request) ?? {});
  return delivered(form, request, nsm.encodeResponse(form, request, defaultValue(form.response)));
};
