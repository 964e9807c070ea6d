// Message type 3: the SPI flash of a CPU, through the baseboard.
import { bytes, enumeration, flags, given, optional, reserved, struct } from '../../wire';
import { u16, u8, type Value } from '../../wire';
import { commandsOfType, selectedBy } from '../command';

const command = commandsOfType(3);

const transaction = struct({
  gap1: reserved(1),
  writeSize: u16,
  readSize: u16,
  mode: u8,
  target: u8,
  bus: u8,
  gap2: reserved(1),
  turnaroundCycles: u8,
  commandSize: u8,
});

/** `data` is what goes on the bus: an opcode, and a big-endian address if it takes one. */
const block = struct({ block: u8, data: bytes() });

export const setSpi = command(0x80, 'SetSpi', {
  request: {
    operation: enumeration(u8, { configure: 0, write: 2 }),
    parameters: given<Value<typeof transaction | typeof block>>(['operation'], (name: unknown) =>
      name === 'configure' ? transaction : block,
    ),
  },
});

const items = selectedBy('item', {
  status: [1, { state: flags(u8, { busy: 0, error: 1 }), targets: u16, buses: u16 }],
  /** 30 bytes, or 16 in the last block. */
  data: [3, { data: bytes() }],
});

export const getSpi = command(0x81, 'GetSpi', {
  request: { item: items.selector, block: optional(u8) },
  response: { data: bytes() },
  variants: items.variants,
});
