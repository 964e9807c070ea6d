import * as table from '../../../nsm/commands';
import type { Part } from '../part';

/** Only the state is kept. Keys and signatures are not checked. */
export const ownership: Part = ({ device: { eid }, on, onWrite }) => {
  const blob = Buffer.alloc(1024, eid);
  const become = (status: 'uninitialized' | 'volatile' | 'locked'): unknown =>
    on(table.getDotStatus, { status });
  on(table.getDotInformation, { version: 1, fuseChange: 'none', transfersLeft: 100, blob });
  on(table.getUnlockChallenge, { challenge: Buffer.alloc(32, eid) });
  on(table.rotateCak, { blob });
  on(table.lockOwnership, () => {
    become('locked');
    return { blob };
  });
  onWrite(table.installCak, () => become('volatile'));
  onWrite(table.unlockOwnership, () => become('uninitialized'));
  onWrite(table.overrideOwnership, () => become('uninitialized'));
  onWrite(table.recoverOwnership, () => become('locked'));
};
