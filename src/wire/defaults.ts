import type { Field, Siblings } from './field';

function mapValues<T>(record: Readonly<Record<string, T>>, convert: (value: T) => unknown): object {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, convert(value)]));
}

/** The plainest value that a field can hold: zero, empty, "not set", or the first of its names. */
export function defaultValue<T>(field: Field<T>, siblings: Siblings = {}): T {
  return plainest(field, siblings) as T;
}

function plainest({ shape }: Field<unknown>, siblings: Siblings): unknown {
  switch (shape.kind) {
    case 'integer':
    case 'float':
    case 'scaled':
      return 0;
    case 'bigint':
      return 0n;
    case 'boolean':
      return false;
    case 'uuid':
      return '00000000-0000-0000-0000-000000000000';
    case 'enumeration':
      return Object.keys(shape.codes)[0];
    case 'lookup':
      return shape.values[0];
    case 'flags':
      return mapValues(shape.bits, () => false);
    case 'bitfields':
      return mapValues(shape.widths, () => 0);
    case 'nullable':
      return null;
    case 'optional':
    case 'reserved':
      return undefined;
    case 'given':
      return defaultValue(shape.resolve(siblings));
    case 'bytes':
      return Buffer.alloc(shape.size ?? 0);
    case 'text':
      return '';
    case 'mask':
      return [];
    case 'list': {
      const length = typeof shape.count === 'number' ? shape.count : 0;
      return Array.from({ length }, () => defaultValue(shape.item));
    }
    case 'samples':
      return { values: new Map() };
    case 'sparse':
      return {
        ...mapValues(shape.members, ([, member]) => defaultValue(member)),
        ...mapValues(shape.groups, () => []),
      };
    case 'struct': {
      const value: Record<string, unknown> = {};
      for (const [name, member] of Object.entries(shape.fields)) {
        const plain = defaultValue(member, value);
        if (plain !== undefined) value[name] = plain;
      }
      return value;
    }
  }
}
