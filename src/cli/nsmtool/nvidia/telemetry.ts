import { commandsIn } from '../../../nsm/table';
import { tableGroup } from '../table-group';
import { gpm } from './gpm';
import { inventory } from './inventory';
import { pcie } from './pcie';
import { ports } from './ports';
import { processor } from './processor';
import { sensors } from './sensors';

export const define = tableGroup(
  commandsIn(1, 2, 3),
  [ports, pcie, sensors, inventory, processor, gpm].flat(),
);
