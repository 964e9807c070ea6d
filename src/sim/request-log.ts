import type { Command } from '../nsm/command';
import { fieldsOf, keyOf, keyOfRequest, selects } from './answers';

export interface SeenRequest {
  /** By the device's clock. */
  readonly time: number;
  readonly body: Buffer;
}

export const mostSeen = 10_000;

/** What a device was asked. It keeps the latest `mostSeen` requests, and counts them all. */
export class RequestLog {
  private latest: SeenRequest[] = [];
  private readonly counts = new Map<number, number>();

  add(request: SeenRequest): void {
    const key = keyOfRequest(request.body);
    this.counts.set(key, (this.counts.get(key) ?? 0) + 1);
    // Trimmed in bulk, to keep this cheap.
    if (this.latest.push(request) === 2 * mostSeen) this.latest = this.all();
  }

  /** Oldest first. */
  all(): SeenRequest[] {
    return this.latest.slice(-mostSeen);
  }

  /** The requests for one command, or for one form of it, with their fields. */
  of<Q>(command: Command<Q>): (SeenRequest & Q)[] {
    return this.all().flatMap((seen) => {
      const fields = keyOfRequest(seen.body) === keyOf(command) && fieldsOf(command, seen.body);
      return fields && selects(fields, command) ? [{ ...fields, ...seen }] : [];
    });
  }

  /** Of one command in all its forms, or of every command. */
  count(command?: Command): number {
    if (command) return this.counts.get(keyOf(command)) ?? 0;
    return [...this.counts.values()].reduce((sum, count) => sum + count, 0);
  }

  clear(): void {
    this.latest = [];
    this.counts.clear();
  }
}
