import { existsSync, readFileSync } from 'node:fs';
import { loadPackage } from '../../system/load-package';

/** A UUID that stays with this machine. It is a hash, since the machine's id is not for showing. */
export function machineUuid(): string {
  const source = ['/etc/machine-id', '/proc/sys/kernel/random/boot_id'].find(existsSync);
  // Loaded here, since it would cost every start memory.
  const { createHash } = loadPackage('node:crypto') as typeof import('node:crypto');
  const hash = createHash('sha256').update('nsmd');
  const digits = hash.update(source ? readFileSync(source) : '').digest('hex');
  return digits.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
}
