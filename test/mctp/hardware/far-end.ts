import { onTestFinished } from 'vitest';
import { LinkTransport } from '../../../src/mctp/link';
import { createCodec } from '../../../src/mctp/link/codec';
import { openTransport } from '../../../src/mctp/open';
import { systemClock } from '../../../src/system/clock';
import { PacketSocket } from '../../../src/system/packet-socket';

/** Joins a fake bus from the test's own process, which has no fake device nodes. */
function socketBinding(root, spec) {
  const i2cAddress = Number(/^i2c.*address=(\d+)/.exec(spec)?.[1]);
  const open = ({ receive, lost }) => {
    const output = PacketSocket.connect(
      root + (i2cAddress ? '/dev/i2c-3' : '/dev/i3c-mctp-target-0'),
    );
    const input = i2cAddress
      ? PacketSocket.connect(
          `${root}/sys/bus/i2c/devices/3-10${i2cAddress.toString(16)}/slave-mqueue`,
        )
      : output;
    const addressByte = i2cAddress ? [] : [0x3a << 1];
    input.onPacket = (bytes) => receive(Buffer.from([...addressByte, ...bytes]));
    input.onEnd = lost;
    return {
      codec: i2cAddress ? createCodec('i2c', 64, i2cAddress) : createCodec('i3cTarget', 64, 0x3a),
      write: (frames) => frames.forEach((frame) => output.send(frame.subarray(addressByte.length))),
      drain: () => input.drain(),
      close: () => [input, output].forEach((socket) => socket.close()),
    };
  };
  return { peers: [], open };
}

/** Puts a simulated device, with no EID yet, at the far end that a `Hardware` bus returned. */
export function attachAt(hardware, spec, device) {
  const options = { clock: systemClock, role: 'device', identity: { eid: 0, uuid: device.uuid } };
  const transport = spec.startsWith('serial')
    ? openTransport(spec, options)
    : new LinkTransport(spec, socketBinding(hardware.root, spec), {}, options);
  device.attach(transport);
  onTestFinished(() => {
    device.detach();
    transport.close();
  });
  return transport;
}
