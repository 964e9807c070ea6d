import { listOf, objectPath, oneOf, optional, type Parsed } from '../../daemon/config/keys';
import { feature } from '../../daemon/feature';
import { GroupKind } from '../../daemon/groups';
import type { Scope } from '../../daemon/scope';
import { names, targets } from '../keys';
import { whenWhole } from '../whole';
import { publishSensor, sensorKeys } from './sensor';
import { offerAsTotal } from './total';

const termsOf = new GroupKind<{ value: number }>();

export const sumKeys = { CompositeNumericSensors: optional(listOf(objectPath), []) };

/** Returns the function that gives the sums this sensor's latest reading. */
export function addToSums(config: Parsed<typeof sumKeys>, scope: Scope): (value: number) => void {
  const term = { value: NaN };
  const sums = [...new Set(config.CompositeNumericSensors)];
  const notifiers = sums.map((path) => scope.join(termsOf, path, term));
  return (value) => {
    term.value = value;
    for (const notify of notifiers) notify();
  };
}

export const sum = feature({
  types: ['NSM_NumericCompositeSensor'],
  keys: { ...sensorKeys, SensorType: optional(oneOf(['power']), 'power') },
  build(config, scope) {
    const { path, show } = publishSensor(config.SensorType, config, scope);
    offerAsTotal(scope, path, 'sum', targets(config.Associations, 'chassis'));

    // A term whose record was skipped would leave the sum too low, which is worse than no sum.
    let configured = 0;
    let isWhole = false;
    const add = (terms: ReadonlySet<{ value: number }>): void => {
      let total = isWhole && terms.size > 0 && terms.size >= configured ? 0 : NaN;
      for (const { value } of terms) total += value;
      show(total);
    };
    const terms = scope.watchGroup(termsOf, path, add);
    scope.watchRecords((records) => {
      configured = records.filter(
        ({ type, values }) => type === 'NSM_Power' && names(values.CompositeNumericSensors, path),
      ).length;
      add(terms);
    });
    whenWhole(scope, 'NSM_Power', () => {
      isWhole = true;
      add(terms);
    });
  },
});
