import type { Interface, Property } from '../dbus/schema';

/** Whether a board's value can stand in for a default. An enumeration's must be a full name. */
const standsIn = ({ type, initial }: Property, own: Property): boolean =>
  type.signature === 's' && own.type.signature === 's' && own.check(initial) === initial;

/**
 * A feature's interface over a board's of the same name, whose defaults are its values. The board
 * adds its own properties, and its text shows where the feature has nothing to say.
 */
export function overlay<I extends Interface>(feature: I, board: Interface | undefined): I {
  if (!board) return feature;
  const common = feature.properties.map((own) => {
    const given = board.propertyNamed.get(own.name);
    return given && standsIn(given, own) ? { ...own, initial: given.initial } : own;
  });
  const extra = board.properties.filter(({ name }) => !feature.propertyNamed.has(name));
  const properties = [...common, ...extra].map((property, index) => ({ ...property, index }));
  const propertyNamed = new Map(properties.map((property) => [property.name, property]));
  return { ...feature, properties, propertyNamed };
}
