// A client fetches a dump or a log piece by piece, and follows `NextRecordHandle` until it is 0.
import { checkRange, chosen, Jobs } from '../../daemon/controls';
import type { DeviceScope } from '../../daemon/device-scope';
import { dbusInterface, enumeration, type Properties } from '../../dbus/schema';
import * as commands from '../../nsm/commands/diagnostics';
import { Download } from './download';

const pieceOf = (name: string) =>
  ({
    Fd: 'h',
    NextRecordHandle: 't',
    RecordHandle: 't',
    Status: enumeration(`com.nvidia.Dump.${name}.OperationStatus`, 'InProgress'),
  }) as const;

const debugInfo = dbusInterface('com.nvidia.Dump.DebugInfo', pieceOf('DebugInfo'), {
  GetDebugInfo: 'st->',
});

const logInfo = dbusInterface(
  'com.nvidia.Dump.LogInfo',
  {
    ...pieceOf('LogInfo'),
    EntryPrefix: 't',
    EntrySuffix: 't',
    Length: 't',
    LostEvents: 't',
    TimeStamp: 't',
    TimeSynced: enumeration('com.nvidia.Dump.LogInfo.TimeSyncFrom', 'Boot'),
  },
  { GetLogInfo: 't->' },
);

const eraseStatus = (operation: string, result = 'Unknown'): [string, string] => [
  `com.nvidia.Dump.Erase.OperationStatus.${operation}`,
  `com.nvidia.Dump.Erase.EraseStatus.${result}`,
];

const erase = dbusInterface(
  'com.nvidia.Dump.Erase',
  {
    EraseDebugInfoStatus: ['(ss)', eraseStatus('Unavailable')],
    EraseTraceStatus: ['(ss)', eraseStatus('Unavailable')],
  },
  { EraseTrace: '->', EraseDebugInfo: 's->' },
);

const eraseResults: Partial<Record<string, string>> = {
  nothingErased: 'NoDataErased',
  erased: 'DataErased',
  inProgress: 'DataEraseInProgress',
};

type ReadPiece = (handle: number) => Promise<{ nextHandle: number; data: Buffer }>;

/** Returns the jobs of a row, and the way to make the job that fetches one piece into it. */
function pieces(
  scope: DeviceScope,
  row: { update(values: Partial<Properties<typeof debugInfo>>): void },
): [Jobs, (handle: number | bigint, read: ReadPiece) => () => Promise<void>] {
  const download = new Download(scope, (Fd) => row.update({ Fd }));
  const jobs = new Jobs(scope, {
    started: () => row.update({ Status: 'InProgress' }),
    succeeded: () => row.update({ Status: 'Success' }),
    failed: () => row.update({ Status: 'InternalFailure' }),
  });
  const fetch = (RecordHandle: number | bigint, read: ReadPiece): (() => Promise<void>) => {
    checkRange(Number(RecordHandle), 0, 0xffff_ffff);
    return async () => {
      download.discard();
      row.update({ RecordHandle });
      const { nextHandle, data } = await read(Number(RecordHandle));
      download.finish(data);
      row.update({ NextRecordHandle: nextHandle });
    };
  };
  return [jobs, fetch];
}

function publishDebugInfo(scope: DeviceScope, path: string): void {
  const row = scope.publish(path, debugInfo);
  const [jobs, fetch] = pieces(scope, row);
  jobs.serve(row, 'GetDebugInfo', ([type, first]) => {
    const kind = chosen(type, 'com.nvidia.Dump.DebugInfo.DebugInformationType', {
      device: 'DeviceInformation',
      firmwareRuntime: 'FWRuntimeData',
      firmwareSaved: 'FWSavedInfo',
      dump: 'DeviceDump',
    });
    return fetch(first, (handle) => scope.call(commands.getDebugInfo, { kind, handle }));
  });
}

function publishLogInfo(scope: DeviceScope, path: string): void {
  const row = scope.publish(path, logInfo);
  const [jobs, fetch] = pieces(scope, row);
  jobs.serve(row, 'GetLogInfo', ([first]) =>
    fetch(first, async (handle) => {
      const entry = await scope.call(commands.getLogInfo, { handle });
      row.update({
        EntryPrefix: entry.entryPrefix,
        EntrySuffix: entry.entrySuffix,
        Length: entry.dwordCount,
        LostEvents: entry.status.lostEvents,
        TimeStamp: (BigInt(entry.timeHigh) << 32n) | BigInt(entry.timeLow),
        TimeSynced: entry.status.synced ? 'Synced' : 'Boot',
      });
      return entry;
    }),
  );
}

function publishErase(scope: DeviceScope, path: string): void {
  const row = scope.publish(path, erase);
  const serve = (
    method: 'EraseTrace' | 'EraseDebugInfo',
    prepare: (args: string[]) => () => Promise<{ result: string | number }>,
  ): void => {
    const show = (operation: string, result?: string): void =>
      row.set(`${method}Status`, eraseStatus(operation, result));
    const report = { started: () => show('InProgress'), failed: () => show('InternalFailure') };
    new Jobs(scope, report).serve(row, method, (args) => {
      const send = prepare(args);
      return async () => show('Success', eraseResults[(await send()).result]);
    });
  };
  serve('EraseTrace', () => () => scope.call(commands.eraseTrace, {}));
  serve('EraseDebugInfo', ([type = '']) => {
    const kinds = { savedDump: 'FWSavedDumpInfo' };
    const kind = chosen(type, 'com.nvidia.Dump.Erase.EraseInfoType', kinds);
    return () => scope.call(commands.eraseDebugInfo, { kind });
  });
}

export function publishDumps(scope: DeviceScope, path: string): void {
  publishDebugInfo(scope, path);
  publishLogInfo(scope, path);
  publishErase(scope, path);
}
