import fc from 'fast-check';
import { expect, test } from 'vitest';
import { completionCodes, encodeRequest, pldmProtocol } from '../../src/pldm/message';
import { allCommands } from '../../src/pldm/table';
import { Terminus } from '../../src/sim/pldm/terminus';
import { systemClock } from '../../src/system/clock';
import { arbitraryOf } from '../support/arbitrary';
import { memoryTransport } from '../support/simulator';

test('the terminus has every command, and answers any request, whole or cut short', async () => {
  let onReply;
  const transport = memoryTransport([new Terminus({ eid: 9, uuid: '' }, systemClock)]);
  const channel = transport.open(pldmProtocol.messageType, (_, body) => onReply(body));
  for (const command of allCommands) {
    const property = fc.asyncProperty(
      arbitraryOf(command.request),
      fc.nat(20),
      async (value, size) => {
        const whole = encodeRequest(command, value);
        for (const request of [whole, whole.subarray(0, 3 + size)]) {
          const reply = await new Promise<Buffer>((resolve) => {
            onReply = resolve;
            channel.send(9, request);
          });
          expect(pldmProtocol.answers(request, reply)).toBe(true);
          expect(reply[3], command.name).not.toBe(completionCodes.unsupportedCommand);
          expect(reply[3] === completionCodes.invalidLength).toBe(request.length < whole.length);
        }
      },
    );
    await fc.assert(property, { numRuns: 30 });
  }
});
