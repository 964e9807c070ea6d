// The dump interfaces of a processor, a switch or a network adapter.
import { closeSync, fstatSync, readSync } from 'node:fs';
import { hexBytes, printable } from '../../../system/text';
import { print } from '../../output';
import type { Define } from '../../program';
import { checkSuccess, onObject } from './daemon';

const device = "the device's inventory object";
const erase = 'com.nvidia.Dump.Erase';
const lineSize = 16;

function printContent(descriptor: number): void {
  const data = Buffer.alloc(fstatSync(descriptor).size);
  // By position, since all clients share the descriptor's offset.
  if (data.length > 0) readSync(descriptor, data, 0, data.length, 0);
  closeSync(descriptor);
  print(data.length > 0 ? '[Fd data] = ' : 'No data to print.');
  for (let at = 0; at < data.length; at += lineSize) {
    const line = data.subarray(at, at + lineSize);
    const halves = [line.subarray(0, 8), line.subarray(8)].map((half) => hexBytes(half).padEnd(23));
    const text = line
      .toString('latin1')
      .replace(/[^ -~]/g, '.')
      .padEnd(lineSize);
    print(`${at.toString(16).padStart(8, '0')}  ${halves.join('  ')}  |${text}|`);
  }
}

/** Prints the piece that was fetched last. `labels` names the properties, in their order. */
const showPiece = (name: string, labels: Record<string, string>): Define =>
  onObject(device, async (object) => {
    const values = await object.getAll(`com.nvidia.Dump.${name}`);
    for (const [key, label] of Object.entries(labels)) {
      if (key === 'Fd') printContent(values.Fd as number);
      else print(`[${label}] = ${printable(String(values[key]))}`);
    }
    print('');
  });

const piece = {
  Status: 'Status',
  NextRecordHandle: 'Next record handle',
  RecordHandle: 'Record handle',
  Fd: 'Fd data',
};

export const showDebugInfo = showPiece('DebugInfo', piece);

export const showLogInfo = showPiece('LogInfo', {
  ...piece,
  EntryPrefix: 'Entry Prefix',
  EntrySuffix: 'Entry Suffix',
  Length: 'Length',
  LostEvents: 'Lost Events',
  TimeSynced: 'Time Synced',
  TimeStamp: 'Time Stamp',
});

const erasing = (method: string, ...args: string[]): Define =>
  onObject(device, async (object) => {
    await object.call(erase, method, 's'.repeat(args.length), args);
    const [operation = '', result = ''] = await object.outcome(erase, `${method}Status`);
    print(`[Operation Status] = ${operation}\n[Erase Status] = ${result}`);
    checkSuccess(operation);
  });

export const eraseTrace = erasing('EraseTrace');
export const eraseDebugInfo = erasing('EraseDebugInfo', `${erase}.EraseInfoType.FWSavedDumpInfo`);
