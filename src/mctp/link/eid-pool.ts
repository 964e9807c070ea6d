import { isUnicast } from '../control/commands';

/** Who has which EID. A process has one pool, so that an EID names one endpoint on all its buses. */
export class EidPool {
  private readonly holders = new Map<number, object>();

  /** Gives `holder` this EID in place of any that it had. False if the EID is not to be had. */
  claim(eid: number, holder: object): boolean {
    if (!isUnicast(eid) || (this.holders.get(eid) ?? holder) !== holder) return false;
    this.release(holder);
    this.holders.set(eid, holder);
    return true;
  }

  /** The first free EID from `first` on, other than our own. */
  claimNext(first: number, ownEid: number, holder: object): number {
    for (let eid = first; isUnicast(eid); eid++) {
      if (eid !== ownEid && this.claim(eid, holder)) return eid;
    }
    throw new Error(`no EID is free from ${first} on`);
  }

  release(holder: object): void {
    for (const [eid, other] of this.holders) if (other === holder) this.holders.delete(eid);
  }
}

export const eidPool = new EidPool();
