import { entries } from './entries';
import { refresh, sources, subscription } from './subscription';

export const events = [subscription, sources, refresh, ...entries];
