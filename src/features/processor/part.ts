import { objectPath } from '../../daemon/config/keys';
import { partsOf } from '../parts';

/** Declares a sub-record of NSM_Processor. */
export const part = partsOf('NSM_Processor', objectPath);
