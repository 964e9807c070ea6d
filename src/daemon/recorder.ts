import type { CapturedMessage } from '../mctp/pcap';
import type { Tap } from '../mctp/requester';
import { tagOwner } from '../mctp/transport';
import { publicLength } from '../nsm/secrets';
import type { Clock } from '../system/clock';

/** Its time is the clock's. */
export type Recorded = Pick<
  CapturedMessage,
  'time' | 'direction' | 'eid' | 'tag' | 'body' | 'size'
>;

/** The oldest section is emptied whole, which spares the bookkeeping of single messages. */
const sectionCount = 8;
const head = { time: 0, size: 8, kept: 10, eid: 12, flags: 13, end: 14 };
const sentFlag = 0x80;
/** The transport chooses a request's tag later. This is NSM's on a demux socket. */
export const requestTag = tagOwner | 3;

/** The flight recorder: the latest messages, in a ring that never holds a secret. */
export class Recorder {
  private readonly ring: Buffer;
  private readonly view: DataView;
  private readonly sectionSize: number;
  private readonly used = new Uint32Array(sectionCount);
  private section = 0;

  constructor(
    size: number,
    private readonly clock: Clock,
  ) {
    this.ring = Buffer.allocUnsafeSlow(size);
    this.view = new DataView(this.ring.buffer);
    this.sectionSize = Math.floor(size / sectionCount);
  }

  readonly tap: Tap = (direction, eid, body, tag = requestTag, age = 0) => {
    const { view, used, sectionSize } = this;
    const kept = Math.min(publicLength(body), sectionSize - head.end, 0xffff);
    let offset = used[this.section] ?? 0;
    if (offset + head.end + kept > sectionSize) {
      this.section = (this.section + 1) % sectionCount;
      offset = 0;
    }
    const at = this.section * sectionSize + offset;
    view.setFloat64(at + head.time, this.clock.now() - age);
    view.setUint16(at + head.size, Math.min(body.length, 0xffff));
    view.setUint16(at + head.kept, kept);
    view.setUint8(at + head.eid, eid);
    view.setUint8(at + head.flags, (tag & 0x0f) | (direction === 'tx' ? sentFlag : 0));
    this.ring.set(kept === body.length ? body : body.subarray(0, kept), at + head.end);
    used[this.section] = offset + head.end + kept;
  };

  /** Oldest first. The bodies are only lent, until the next message. */
  messages(): Recorded[] {
    const { view, ring } = this;
    const all: Recorded[] = [];
    for (let step = 1; step <= sectionCount; step++) {
      const section = (this.section + step) % sectionCount;
      const start = section * this.sectionSize;
      for (let at = start; at < start + (this.used[section] ?? 0);) {
        const flags = view.getUint8(at + head.flags);
        const end = at + head.end + view.getUint16(at + head.kept);
        all.push({
          time: view.getFloat64(at + head.time),
          direction: flags & sentFlag ? 'tx' : 'rx',
          eid: view.getUint8(at + head.eid),
          tag: flags & 0x0f,
          body: ring.subarray(at + head.end, end),
          size: view.getUint16(at + head.size),
        });
        at = end;
      }
    }
    return all;
  }
}
