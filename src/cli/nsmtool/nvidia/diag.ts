import * as nsm from '../../../nsm/commands';
import { commandsIn } from '../../../nsm/table';
import { tableGroup } from '../table-group';
import { aggregate, label, nvidia } from './style';
import { tokens } from './tokens';

/** In the order of their tags. */
const resetLabels = {
  pfFlrEntries: 'PF_FLR_ResetEntryCount',
  pfFlrExits: 'PF_FLR_ResetExitCount',
  conventionalEntries: 'ConventionalResetEntryCount',
  conventionalExits: 'ConventionalResetExitCount',
  fundamentalEntries: 'FundamentalResetEntryCount',
  fundamentalExits: 'FundamentalResetExitCount',
  irotExits: 'IRoTResetExitCount',
  lastReset: 'LastResetType',
};

const eraseLabels = [
  '0: No data was erased, FLASH storage is empty.',
  '1: Flash storage is erased.',
  '2: Flash storage erase is in progress.',
];

const success = { 'Completion code': 0 };
const handle = { flags: '-r, --recordHandle', help: 'the page to read', fallback: '0' };

const erased = ({ result }: { result: unknown }): object => ({
  ...success,
  'Result status': label(eraseLabels, result, 'Unknown value'),
});

export const define = tableGroup(commandsIn(4), [
  ...tokens,
  nvidia(nsm.getResetStatistics, {
    aliases: ['GetResetMetrcs'],
    print(r, { response }) {
      const samples = Object.entries(r).map(([name, Value]) => ({
        Tag: Object.keys(resetLabels).indexOf(name),
        Property: label(resetLabels, name),
        Value,
      }));
      return aggregate(response, samples);
    },
  }),
  nvidia(nsm.setWriteProtection, { flags: { target: '-d, --dataId', protect: '-V, --value' } }),
  nvidia(nsm.resetNetworkDevice, { flags: { when: '-M, --mode' } }),
  nvidia(nsm.getDebugInfo, {
    flags: { kind: '-t, --debugInfoType', handle },
    print: (r) => ({
      ...success,
      'Segment Data Length': r.data.length,
      'Next Record Handle': r.nextHandle,
      'Segment Data': r.data.length > 0 ? 'Data received' : 'No data received',
    }),
  }),
  nvidia(nsm.getLogInfo, {
    flags: { handle },
    print: (r, { value: { status } }) => ({
      ...success,
      'Next Record Handle': r.nextHandle,
      'Lost Events': status.lostEvents,
      'Synced Time': status.synced
        ? 'Synced - Time was synced by the host'
        : 'Boot - Time measured since bootup',
      'Time High': r.timeHigh,
      'Time low': r.timeLow,
      'Log Entry Prefix': r.entryPrefix,
      'Log Entry Suffix': r.entrySuffix,
      'Number of Dwords in log entry': r.dwordCount,
      'Log Information': r.data.length > 0 ? 'Data received' : 'No Data received',
    }),
  }),
  nvidia(nsm.eraseTrace, { print: erased }),
  nvidia(nsm.eraseDebugInfo, { flags: { kind: '-t, --infoType' }, print: erased }),
]);
