// The raw KCS device: offset 0 is the data register, and offset 1 the status register.
import { closeSync, readSync, writeSync } from 'node:fs';
import { addon, pollEvents } from '../../system/addon';
import type { Binding, Port, PortContext } from '../link/binding';
import { createCodec, createKcsMachine, type KcsStep } from '../link/codec';
import { attempt, openDevice, watchDevice } from './device';

const statusBits = { outputFull: 0x01, command: 0x08 };
const setNonBlocking = 0x5421;

/** How long the host is left waiting for an answer, before it is shown an error. */
const answerTimeout = 3000;

export function kcsBinding(path: string): Binding {
  // The host reads once after each write, so an answer should be one packet if it can.
  return { peers: [], defaultMtu: 250, open: (context) => port(path, context) };
}

function port(path: string, context: PortContext): Port {
  const fd = openDevice(path, 'it needs the raw KCS driver (CONFIG_IPMI_KCS_BMC_CDEV_RAW)');
  const watcher = watchDevice(path, fd, (events) => {
    if (events & pollEvents.readable) read();
    else flush();
  });
  const machine = createKcsMachine();
  const timer = context.clock.timer(() => apply(machine.fail()));
  let output: number | undefined;
  let isOpen = true;

  function flush(): void {
    const byte = output;
    if (byte !== undefined && attempt(context, () => writeSync(fd, Buffer.of(byte), 0, 1, 0))) {
      output = undefined;
    }
    watcher.watch(pollEvents.readable | (output === undefined ? 0 : pollEvents.writable));
  }

  function apply(step: KcsStep | undefined): boolean {
    if (!step || !isOpen) return false;
    timer.cancel();
    // Writing the output-full bit as 0 would clear it.
    const status = Buffer.of((step.state << 6) | statusBits.outputFull);
    output = attempt(context, () => writeSync(fd, status, 0, 1, 1)) ? step.output : undefined;
    flush();
    return isOpen;
  }

  function read(): void {
    const [byte, status = 0] = attempt(context, () => readRegisters(fd)) ?? [];
    if (byte === undefined) return;
    const step = status & statusBits.command ? machine.command(byte) : machine.data(byte);
    if (!apply(step) || !step.frame) return;
    timer.after(answerTimeout);
    const outcome = context.receive(step.frame);
    if (outcome === 'part') apply(machine.answer(Buffer.alloc(0)));
    if (outcome === 'dropped') apply(machine.fail());
  }

  watcher.watch(pollEvents.readable);
  return {
    codec: createCodec('kcs', context.mtu),
    write(frames, isAnswer) {
      if (isAnswer && apply(machine.answer(Buffer.concat(frames)))) return;
      throw new Error('over KCS, the BMC can only answer a host that waits');
    },
    // We never await a reply here, and only a poll makes a read safe.
    drain: () => undefined,
    close() {
      isOpen = false;
      timer.cancel();
      watcher.close();
      closeSync(fd);
    },
  };
}

/**
 * The driver has O_NONBLOCK backwards: it refuses a read just when a byte waits in the hardware.
 * So this read is a blocking one, which returns at once after a poll.
 */
function readRegisters(fd: number): Buffer {
  const registers = Buffer.alloc(2);
  addon().ioctl(fd, setNonBlocking, Buffer.alloc(4, 0));
  try {
    if (readSync(fd, registers, 0, 2, 0) < 2) throw new Error('it is not a raw KCS device');
  } finally {
    addon().ioctl(fd, setNonBlocking, Buffer.alloc(4, 1));
  }
  return registers;
}
