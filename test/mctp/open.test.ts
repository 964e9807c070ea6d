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
  ['i2c:3,peer=0x1d,peer=0x1e', 'i2c:3,peer=0x1d,peer=0x1e'],
])('%s is named %s', (text, name) => {
  expect(parseTransport(text).name).toBe(name);
});

test.each([
  ['usb', 'unknown transport "usb". Use kernel[:NETWORK], demux[:NAME]'],
  ['constructor', 'unknown transport'],
  ['kernel:', 'the network must be a number'],
  ['kernel:-1', 'the network must be a number'],
  ['serial', 'it names no device. Use serial:DEVICE[,baud=N]'],
  ['serial:/dev/ttyS1,baud=fast', 'baud must be a number'],
  ['serial:/dev/ttyS1,speed=9600', 'unknown setting "speed"'],
  ['serial:/dev/ttyS1,eid=8,eid=9', 'eid is given twice'],
  ['serial:/dev/ttyS1,eid=3', 'EIDs 1 to 7 are reserved'],
  ['kcs:/dev/raw-kcs3,owner', 'owner must be yes or no'],
  ['i2c:three', 'the bus must be a number'],
  ['i2c:3,peer=0x80', 'peer must be a number from 8 to 119'],
  ['i2c:3,peer=0x10', 'a peer has our own address'],
  ['i3c:0x1000000000000', 'the id must be a number'],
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
