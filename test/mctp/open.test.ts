import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseTransport } from '../../src/mctp/open';

test.each([
  ['kernel', 'kernel'],
  ['kernel:0', 'kernel'],
  ['kernel:1', 'kernel'],
  ['kernel:0x10', 'kernel:16'],
  ['demux', 'demux'],
  ['demux:mctp-pcie-mux', 'demux'],
  ['demux:@mctp-usb-mux', 'demux:mctp-usb-mux'],
  ['demux:/run/mux', 'demux:/run/mux'],
])('%s is named %s', (text, name) => {
  expect(parseTransport(text).name).toBe(name);
});

test.each([
  ['usb', 'unknown transport "usb". Use kernel[:NETWORK], demux[:NAME]'],
  ['constructor', 'unknown transport'],
  ['kernel:', 'the network must be a number'],
  ['kernel:-1', 'the network must be a number'],
  ['demux:', 'the name must have 1 to 107 bytes'],
  [`demux:${'x'.repeat(108)}`, 'the name must have 1 to 107 bytes'],
])('%s is refused', (text, message) => {
  expect(() => parseTransport(text)).toThrow(message);
});

test('any text is accepted, or refused in one printable line', () => {
  const kind = fc.constantFrom('', 'kernel:', 'demux:', 'serial:', 'i2c:', 'i3c:', 'kcs:/a,');
  fc.assert(
    fc.property(kind, fc.string({ unit: 'binary-ascii' }), (start, rest) => {
      let outcome = 'accepted';
      try {
        parseTransport(start + rest);
      } catch (error) {
        outcome = error.message;
      }
      expect(outcome).toMatch(/^(accepted|(unknown|bad) transport "[ -~]+)$/);
    }),
  );
});
