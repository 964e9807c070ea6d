import type { ConfigRecord } from './config/record';
import { Listeners } from './listeners';

/** The configuration records in force, from all sources. */
export class Catalogue {
  records: readonly ConfigRecord[] = [];
  /** Something in a file could not be read, so records may be missing. */
  hasGaps = false;
  readonly changes = new Listeners();
  private readonly bySource = new Map<unknown, readonly ConfigRecord[]>();

  /** Replaces all that `source` gave before. */
  set(source: unknown, records: readonly ConfigRecord[]): void {
    if (records.length > 0) this.bySource.set(source, records);
    else if (!this.bySource.delete(source)) return;
    this.records = [...this.bySource.values()].flat();
    this.changes.emit();
  }
}
