import { closeSync, writeSync } from 'node:fs';
import type { Scope } from '../../daemon/scope';
import { noDescriptor } from '../../dbus/values';
import { addon, seals } from '../../system/addon';

/** The memfd behind a descriptor property. Clients see it only once it is whole, and sealed. */
export class Download {
  private descriptor: number | undefined;
  private size = 0;
  private isClosed = false;

  constructor(
    scope: Scope,
    private readonly show: (descriptor: number) => void,
  ) {
    scope.onClose(() => {
      this.isClosed = true;
      this.discard();
    });
  }

  discard(): void {
    this.show(noDescriptor);
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
    this.size = 0;
  }

  /** Writes by position, so that a client reads from the start without seeking. */
  append(data: Buffer): number {
    if (this.isClosed) throw new Error('its record is gone');
    const descriptor = (this.descriptor ??= addon().createMemfd('nsmd-download'));
    for (let done = 0; done < data.length;) {
      done += writeSync(descriptor, data, done, data.length - done, this.size + done);
    }
    this.size += data.length;
    return descriptor;
  }

  finish(last: Buffer = Buffer.alloc(0)): void {
    const descriptor = this.append(last);
    addon().seal(descriptor, seals.shrink | seals.grow | seals.write);
    this.show(descriptor);
  }
}
