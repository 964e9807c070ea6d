import { describe, expect, test } from 'vitest';
import { formFor } from '../../src/nsm/command';
import { findEvent } from '../../src/nsm/events';
import * as nsm from '../../src/nsm/message';
import { findCommand } from '../../src/nsm/table';
import { decode, encode } from '../../src/wire';
import { hasReference, referenceLines } from '../support/reference';

const bytesOf = (hex) => Buffer.from(hex, 'hex');

describe.skipIf(!hasReference)("the GB200's recordings", () => {
  test('every request is encoded as it was sent, and every response decodes', () => {
    const exchanges = referenceLines('gb200/devices.jsonl').flatMap((device) => device.exchanges);
    expect(exchanges.length).toBeGreaterThan(500);
    for (const { request, response, events } of exchanges) {
      const sent = bytesOf(request);
      const command = findCommand(nsm.messageTypeOf(sent), nsm.commandCodeOf(sent));
      const fields = nsm.decodeRequest(command, sent);
      const form = formFor(command, fields);
      expect(nsm.encodeRequest(form, fields).toString('hex')).toBe(request);

      const answer = events
        ? nsm.decodeResult(nsm.decodeEvent(bytesOf(events[0])))
        : bytesOf(response);
      expect(() => nsm.decodeResponse(form, answer), `${command.name} ${response}`).not.toThrow();
      expect(form.longRunning, command.name).toBe(events !== undefined);
    }
  });

  test('every event is declared, and is encoded as it was sent', () => {
    for (const { event } of referenceLines('gb200/events.jsonl')) {
      const { messageType, id, eventClass, version, data } = nsm.decodeEvent(bytesOf(event));
      const declared = findEvent(messageType, id);
      expect(declared).toMatchObject({ eventClass, version });
      expect(encode(declared.data, decode(declared.data, data))).toEqual(data);
    }
  });
});
