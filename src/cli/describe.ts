// A field in words, for help and for the command reference.
import { type Codes, defaultValue, type Field, type Layout, type Members } from '../wire';

const listed = (codes: Codes, format = (name: string, code: number) => `${code} ${name}`): string =>
  Object.entries(codes)
    .map(([name, code]) => format(name, code))
    .join(', ');

const ofSize = (size: number | undefined): string => `${size ?? 'any number of'} bytes`;

function describeMembers(members: Members): string {
  return Object.entries(members)
    .map(([name, [code, field]]) => `${code} ${name} (${describe(field)})`)
    .join(', ');
}

/** `layout` is the struct around the field, which a field of varying layout depends on. */
export function describe({ shape }: Field<unknown>, layout: Layout = {}): string {
  switch (shape.kind) {
    case 'integer':
    case 'bigint':
      return shape.wire;
    case 'scaled': {
      const fraction = shape.divisor === 1 ? '' : ` / ${shape.divisor}`;
      return `${describe(shape.base)}${fraction} ${shape.unit}`.trim();
    }
    case 'float':
      return 'f32';
    case 'boolean':
      return '1 or 0';
    case 'uuid':
      return 'UUID';
    case 'enumeration':
      return `${describe(shape.base)}: ${listed(shape.codes)}${shape.open ? ', or another' : ''}`;
    case 'lookup':
      return `${describe(shape.base)}, an index into ${shape.values.join(', ')}`;
    case 'flags':
      return `${describe(shape.base)} bits: ${listed(shape.bits)}`;
    case 'bitfields':
      return `${describe(shape.base)} bit fields: ${listed(shape.widths, (name, bits) => `${name}:${bits}`)}`;
    case 'nullable':
      return `${describe(shape.inner, layout)}, or none`;
    case 'optional':
      return `optional ${describe(shape.inner, layout)}`;
    case 'given': {
      const plain = shape.names.map((name) => [name, layout[name] && defaultValue(layout[name])]);
      const { kind } = shape.resolve(Object.fromEntries(plain) as Layout).shape;
      const what = ['bytes', 'text', 'mask', 'list'].includes(kind) ? kind : 'value';
      return `${what}, as ${shape.names.join(' and ')} ${shape.names.length > 1 ? 'say' : 'says'}`;
    }
    case 'reserved':
      return `${shape.size} reserved`;
    case 'bytes':
      return ofSize(shape.size);
    case 'text':
    case 'mask':
      return shape.size === undefined ? shape.kind : `${shape.kind} of ${ofSize(shape.size)}`;
    case 'list': {
      const { count = 'any number', item } = shape;
      const length = typeof count === 'object' ? `a count (${describe(count)})` : count;
      return `${length} × ${describe(item)}`;
    }
    case 'samples':
      return `samples of ${describe(shape.item)}`;
    case 'sparse': {
      const groups = Object.entries(shape.groups).map(
        ([name, members]) => `; each of ${name}: ${describeMembers(members)}`,
      );
      return `by ${shape.by}: ${describeMembers(shape.members)}${groups.join('')}`;
    }
    case 'struct': {
      const members = Object.entries(shape.fields).map(([name, field]) =>
        field.shape.kind === 'reserved'
          ? describe(field)
          : `${name} (${describe(field, shape.fields)})`,
      );
      return `{ ${members.join(', ')} }`;
    }
  }
}
