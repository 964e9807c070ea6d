// Entity Manager's NVLinkTopology records say which port is which, and what it is wired to.
import { byte, ConfigError, listOf, objectPath, optional } from '../../daemon/config/keys';
import { pathSafe, type Parsed, record, text } from '../../daemon/config/keys';
import type { ConfigRecord } from '../../daemon/config/record';
import type { Association } from '../../daemon/publisher';
import { converted } from '../keys';

const triples = converted(listOf(text), (words) => {
  if (words.length % 3 !== 0) {
    throw new ConfigError('must hold a forward name, a backward name and a path for each entry');
  }
  return Array.from({ length: words.length / 3 }, (_, at): Association => {
    const [forward = '', backward = '', path = ''] = words.slice(3 * at);
    return [forward, backward, pathSafe(path)];
  });
});

const wiring = {
  InventoryObjPath: objectPath,
  LogicalPortNumber: byte,
  Associations: optional(triples, []),
};

const topology = record({ Topology: optional(listOf(record(wiring)), []) });

/** The wiring of the ports of the object at `parent`, from the record that has its name. */
export function wiringOf(
  parent: string,
  records: readonly ConfigRecord[],
): Parsed<typeof wiring>[] {
  return records
    .filter(({ type, path }) => type === 'NVLinkTopology' && nameIn(path) === nameIn(parent))
    .flatMap(({ values }) => topology.parse(values).Topology);
}

const nameIn = (path: string): string => path.slice(path.lastIndexOf('/') + 1);
