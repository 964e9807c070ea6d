// Any value of a field, from its shape alone.
import fc from 'fast-check';
import { decode, encode, type Field } from '../../src/wire';

const few = { maxLength: 4 };
const mapValues = (record, convert) =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, convert(value)]));
const sorted = (items) => items.toSorted((a, b) => a - b);

/** What a field makes of any number that its base can hold. */
const through = (field, base) => arbitraryOf(base).map((word) => decode(field, encode(base, word)));

/** A field that others depend on is a small count, or a code that has a name. */
function deciding(field) {
  const { shape } = field;
  if (shape.kind === 'integer') return fc.nat(5);
  return shape.kind === 'enumeration'
    ? fc.constantFrom(...Object.keys(shape.codes))
    : arbitraryOf(field);
}

function structOf(fields) {
  const members = Object.entries<Field<unknown>>(fields);
  const deciders = members.flatMap(([, { shape }]) => (shape.kind === 'given' ? shape.names : []));
  const rest = (index, value, ended) => {
    if (index === members.length) return fc.constant(value);
    const [name, field] = members[index];
    const isOptional = field.shape.kind === 'optional';
    // Once an optional field is left out, so are all that follow it.
    if (ended && isOptional) return rest(index + 1, value, true);
    return (deciders.includes(name) ? deciding(field) : arbitraryOf(field, value)).chain(
      (member) =>
        member === undefined
          ? rest(index + 1, value, ended || isOptional)
          : rest(index + 1, { ...value, [name]: member }, ended),
    );
  };
  return rest(0, {}, false);
}

const sparseOf = (members, requiredKeys) =>
  fc.record(
    mapValues(members, ([, member]) => arbitraryOf(member)),
    { requiredKeys, noNullPrototype: true },
  );

export function arbitraryOf(field: Field<unknown>, siblings = {}): fc.Arbitrary<unknown> {
  const { shape } = field;
  switch (shape.kind) {
    case 'integer':
      return fc.integer({ min: shape.min, max: shape.max });
    case 'bigint':
      return fc.bigInt({ min: shape.min, max: shape.max });
    case 'float':
      return fc.float();
    case 'boolean':
      return fc.boolean();
    case 'uuid':
      return fc.uuid();
    case 'scaled':
      return arbitraryOf(shape.base).map((word: number) => word / shape.divisor);
    case 'enumeration':
      return fc.oneof(fc.constantFrom(...Object.keys(shape.codes)), through(field, shape.base));
    case 'lookup':
      return fc.constantFrom(null, ...shape.values);
    case 'flags':
      return fc.record(mapValues(shape.bits, () => fc.boolean()));
    case 'bitfields':
      return fc.record(
        mapValues(shape.widths, (width) => fc.integer({ min: 0, max: 2 ** width - 1 })),
      );
    case 'nullable': {
      const isSet = (value) => !encode(field, value).equals(encode(field, null));
      return fc.option(arbitraryOf(shape.inner).filter(isSet));
    }
    case 'optional':
      return fc.option(arbitraryOf(shape.inner, siblings), { nil: undefined });
    case 'given':
      return arbitraryOf(shape.resolve(siblings));
    case 'reserved':
      return fc.constant(undefined);
    case 'bytes':
      return fc
        .uint8Array({ minLength: shape.size ?? 0, maxLength: shape.size ?? 20 })
        .map((bytes) => Buffer.from(bytes));
    case 'text':
      return fc
        .string({ unit: 'binary', maxLength: Math.floor((shape.size ?? 40) / 4) })
        .map((text) => text.replaceAll('\0', ''));
    case 'mask':
      return shape.size === 0
        ? fc.constant([])
        : fc.uniqueArray(fc.nat(8 * (shape.size ?? 8) - 1), few).map(sorted);
    case 'list': {
      const { count } = shape;
      const length = typeof count === 'number' ? { minLength: count, maxLength: count } : few;
      return fc.array(arbitraryOf(shape.item), length);
    }
    case 'samples': {
      const entry = fc.tuple(fc.nat(0xef), arbitraryOf(shape.item));
      const values = fc.array(entry, few).map((entries) => new Map(entries));
      return fc.record(
        { values, timestamp: fc.bigInt(0n, 2n ** 64n - 1n) },
        { requiredKeys: ['values'] },
      );
    }
    case 'sparse': {
      const item = (members) => sparseOf(members, Object.keys(members).slice(0, 1));
      const groups = mapValues(shape.groups, (members) => fc.array(item(members), few));
      return fc
        .tuple(sparseOf(shape.members, []), fc.record(groups))
        .map(([a, b]) => ({ ...a, ...b }));
    }
    case 'struct':
      return structOf(shape.fields);
  }
}
