import * as table from '../../../nsm/commands';
import { defaultValue, encode } from '../../../wire';
import { type Part, refuse } from '../part';

const pageCount = 3;
const lastSegment = 0xff;

export const dumps: Part = ({ device: { eid }, on }) => {
  const page = (name: string | number, handle: number): { nextHandle: number; data: Buffer } => ({
    nextHandle: handle < pageCount ? (handle + 1) % pageCount : refuse(),
    data: Buffer.from(`${name} of EID ${eid}, page ${handle}`.padEnd(63) + '\n'),
  });
  on(table.getDebugInfo, ({ kind, handle }) => page(kind, handle));
  on(table.getLogInfo, ({ handle }, usual) => ({
    ...usual(),
    ...page('log', handle),
    dwordCount: 16,
  }));
  on(table.getDeviceDiagnostics, ({ segment }) => {
    const { nextHandle, data } = page('diagnostics', segment);
    return { nextSegment: nextHandle || lastSegment, data };
  });
  on(table.eraseTrace, { result: 'erased' });
  on(table.eraseDebugInfo, { result: 'erased' });
};

export const resets: Part = ({ on, onWrite }) => {
  const count = { fundamentalEntries: 1, fundamentalExits: 1 };
  on(table.getResetStatistics, (_, usual) => ({ ...usual(), ...count, lastReset: 'fundamental' }));
  onWrite(table.pcieFundamentalReset, ({ action }) => {
    const name = action === 'assert' ? 'fundamentalEntries' : 'fundamentalExits';
    count[name] = (count[name] + 1) & 0xffff;
  });
};

/** Any token is taken, since the simulator holds no keys. */
export const tokens: Part = ({ device: { eid }, on, onWrite }) => {
  const id = Buffer.of(0x10, 0xde, 0, 0, 0, 0, 0, eid);
  const report = (
    status: 'noTokenApplied' | 'challengeProvided' | 'debugSessionActive' | 'debugSessionEnded',
  ): void => {
    const isActive = status === 'debugSessionActive';
    const detail = isActive ? status : 'none';
    on(table.getTokenStatus, ({ tokenType }) => ({
      tokenType,
      status,
      detail,
      timeLeft: isActive ? 3600 : 0,
    }));
  };
  report('noTokenApplied');
  on(table.getDeviceId, { id });
  on(table.getTokenParameters, ({ opcode }) => {
    report('challengeProvided');
    const fields = {
      version: 1,
      size: 140,
      deviceUuid: id,
      opcode,
      challenge: Buffer.alloc(32, eid),
    };
    return {
      request: encode(table.tokenRequest, { ...defaultValue(table.tokenRequest), ...fields }),
    };
  });
  onWrite(table.provideToken, () => report('debugSessionActive'));
  onWrite(table.installToken, ({ remaining }) => {
    if (remaining === 0) report('debugSessionActive');
  });
  onWrite(table.eraseToken, () => report('noTokenApplied'));
  onWrite(table.disableTokens, () => report('debugSessionEnded'));
};
