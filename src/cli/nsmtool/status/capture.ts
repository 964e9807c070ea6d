import { writeFileSync } from 'node:fs';
import type { Command } from 'commander';
import { debugInterface } from '../../../daemon/status/interface';
import { largestCapture, readCapture } from '../../../mctp/pcap';
import { takeContents } from '../../../system/memfd';
import { messageOf, printable } from '../../../system/text';
import { printError } from '../../output';
import { withBus } from '../../bus';
import { askDaemon } from '../../running-daemon';

async function capture(file: string): Promise<void> {
  const request = { interface: debugInterface.name, member: 'Capture' };
  const descriptor = await withBus((bus) => askDaemon(bus, request));
  const bytes = takeContents(descriptor as number, largestCapture);
  try {
    writeFileSync(file, bytes, { mode: 0o600 });
  } catch (cause) {
    throw new Error(`cannot save the capture as ${file}: ${messageOf(cause)}`, { cause });
  }

  const messages = readCapture(bytes);
  const recorded = messages.filter(({ recalled }) => !recalled);
  const seconds = ((recorded.at(-1)?.time ?? 0) - (recorded[0]?.time ?? 0)) / 1000;
  const contents = `${recorded.length} messages over ${seconds.toFixed(1)} s`;
  printError(`${printable(file)}: ${contents}, and ${messages.length - recorded.length} recalled`);
}

export function define(command: Command): void {
  command.argument('<file>', 'the pcap file to write').action(capture);
}
