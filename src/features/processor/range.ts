import { checkRange } from '../../daemon/controls';
import type { DeviceScope } from '../../daemon/device-scope';
import type { Command } from '../../nsm/command';

type Bound = Command<object, { value: number }>;

/** What a device allows for a setting, from two of its inventory properties. */
export class Range {
  private min: number | undefined;
  private max: number | undefined;

  constructor(scope: DeviceScope, min: Bound, max: Bound) {
    scope.poll(min, {}, 'static', ({ value }) => (this.min = value));
    scope.poll(max, {}, 'static', ({ value }) => (this.max = value));
  }

  check(value: number): void {
    checkRange(value, this.min, this.max);
  }
}
