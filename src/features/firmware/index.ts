import { rootOfTrust } from './root-of-trust';
import { slotRecord } from './slot-records';

export const firmware = [rootOfTrust, slotRecord];
