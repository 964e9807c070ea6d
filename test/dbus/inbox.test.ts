import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Inbox, maxUnsolicitedSize } from '../../src/dbus/inbox';
import { finishMessage, Kind, writeMessage } from '../../src/dbus/message';
import { Writer } from '../../src/dbus/writer';
import { addon } from '../../src/system/addon';

const sizes = fc.constantFrom(1, 13, 16_300, 40_000, maxUnsolicitedSize);
const calls = fc.array(fc.record({ path: sizes, body: sizes }), { minLength: 1, maxLength: 4 });
const cuts = fc.array(fc.integer({ min: 1, max: 70_000 }), { maxLength: 5 });

function streamOf(messages) {
  const writer = new Writer(8);
  messages.forEach(({ path, body }, index) => {
    writer.origin = writer.length;
    const header = { kind: Kind.call, path: '/'.padEnd(path, 'a'), member: 'M', signature: 'ay' };
    writeMessage(writer, { ...header, body: [new Uint8Array(body)] });
    finishMessage(writer, index + 1);
  });
  return writer.copyFrom(0);
}

test('messages come out whole however the stream is cut, and oversized ones are never held', () => {
  const receive = vi.spyOn(addon(), 'receive');
  onTestFinished(() => receive.mockRestore());
  fc.assert(
    fc.property(calls, cuts, (messages, lengths) => {
      let rest = streamOf(messages);
      const pattern = [...lengths, 5, 9000];
      receive.mockClear().mockImplementation((_, into) => {
        expect(into.buffer.byteLength).toBeLessThanOrEqual(maxUnsolicitedSize);
        const chunk = rest.subarray(
          0,
          Math.min(into.length, pattern[receive.mock.calls.length % pattern.length]),
        );
        into.set(chunk);
        rest = rest.subarray(chunk.length);
        return chunk.length;
      });
      const inbox = new Inbox();
      const seen = [];
      while (inbox.receiveFrom(0)) {
        for (let next; (next = inbox.next());) {
          seen.push([
            next.message.serial,
            next.oversized ? maxUnsolicitedSize : next.message.body[0].length,
          ]);
        }
      }
      const readable = messages.flatMap(({ path, body }, index) =>
        path < maxUnsolicitedSize ? [[index + 1, body]] : [],
      );
      expect(seen).toEqual(readable);
    }),
    { numRuns: 40 },
  );
});
