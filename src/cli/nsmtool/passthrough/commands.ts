// Any NSM command, by way of the daemon.
import { closeSync, openSync, readSync } from 'node:fs';
import type { Command } from 'commander';
import { DeviceError, deviceTypes } from '../../../nsm/codes';
import { hexBytes } from '../../../system/text';
import { UsageError } from '../../errors';
import { matchName } from '../../names';
import { byte } from '../../numbers';
import { print } from '../../output';
import { checkSuccess, onObject, withObject } from './daemon';

const status = 'com.nvidia.Async.Status';
const operation = 'the path that sendNSMCommand printed';
const longestData = 0xffff;

function deviceType(text: string): number {
  const names = Object.keys(deviceTypes) as (keyof typeof deviceTypes)[];
  return deviceTypes[matchName('device type', text, names)];
}

/** Reads in steps, since the path may name a pipe, or a device that never ends. */
function contentOf(path: string): Buffer {
  const buffer = Buffer.alloc(longestData + 1);
  const file = openSync(path, 'r');
  let size = 0;
  for (let count; (count = readSync(file, buffer, size, buffer.length - size, null));)
    size += count;
  closeSync(file);
  if (size > longestData) throw new UsageError(`${path} has over ${longestData} bytes`);
  return buffer.subarray(0, size);
}

interface Flags {
  targetType: number;
  targetInstanceId: number;
  messageType: number;
  commandCode: number;
  filePath: Buffer;
}

export function send(command: Command): void {
  command
    .requiredOption('-t, --targetType <type>', Object.keys(deviceTypes).join(', '), deviceType)
    .requiredOption('-i, --targetInstanceId <number>', 'the instance of that type', byte)
    .requiredOption('-m, --messageType <number>', "NVIDIA's message type", byte)
    .requiredOption('-c, --commandCode <number>', 'the command', byte)
    .requiredOption('-f, --filePath <file>', "the request's data; /dev/null for none", contentOf)
    .action(({ targetType, targetInstanceId, messageType, commandCode, filePath }: Flags) =>
      withObject('/xyz/openbmc_project/NSM/Raw', async (raw) => {
        const body = [targetType, targetInstanceId, messageType, commandCode, filePath];
        const [path] = await raw.call(
          'xyz.openbmc_project.NSM.Passthrough',
          'Send',
          'yyyyay',
          body,
        );
        print(`ObjectPath = ${String(path)}`);
      }),
    );
}

export const showStatus = onObject(operation, async (object) => {
  print(String(await object.get(status, 'Status')));
});

export const wait = onObject(operation, async (object) => {
  const [outcome = ''] = await object.outcome(status, 'Status');
  print(outcome);
  checkSuccess(outcome);
});

export const showResponse = onObject(operation, async (object) => {
  checkSuccess((await object.outcome(status, 'Status'))[0]);
  const value = await object.get('com.nvidia.Async.Value', 'Value');
  const response = (value as { value: unknown }).value;
  if (!(response instanceof Uint8Array)) throw new Error(`${object.path} holds no NSM response`);
  const [code = 0] = response;
  const reason = code === 0 ? 0 : Buffer.from(response).readUInt16LE(1);
  print(`Completion Code: ${code}\nReason Code: ${reason}`);
  print(`Response Data (Hex): ${code === 0 ? hexBytes(response.subarray(1)).toUpperCase() : ''}`);
  if (code !== 0) throw new DeviceError(code, reason);
});
