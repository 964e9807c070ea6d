// Message arguments such as `XID {EventMessageReason} [{Flags:02x}]`, a subset of C++'s fmt.
import { ConfigError, type Key, text } from '../../daemon/config/keys';
import { converted } from '../keys';

type Fields<Name extends string> = Readonly<Record<Name, string | number>>;

const pieces = /\{\{|\}\}|\{([^{}]*)\}|[{}]/g;
const placeholder = /^(\w+)(?::(#?)(0?)(\d{0,2})([bdosxX]?))?$/;
const radixes: Readonly<Record<string, number>> = { b: 2, o: 8, x: 16, X: 16 };

function format(value: string | number, [, , alternate, zero, width, type = '']: string[]): string {
  if (typeof value === 'string') return value.padEnd(Number(width));
  const radix = radixes[type];
  const prefix = alternate && radix ? `0${type.replace('o', '')}` : '';
  const digits = value.toString(radix).padStart(zero ? Number(width) - prefix.length : 0, '0');
  return (prefix + (type === 'X' ? digits.toUpperCase() : digits)).padStart(Number(width));
}

/** A key whose value is the function that fills the template. */
export function template<const Name extends string>(
  names: readonly Name[],
): Key<(fields: Fields<Name>) => string> {
  const fill = (source: string, valueOf: (name: Name) => string | number): string =>
    source.replace(pieces, (piece, inside: string | undefined) => {
      if (piece === '{{' || piece === '}}') return piece.slice(1);
      const parts = placeholder.exec(inside ?? '');
      const name = names.find((known) => known === parts?.[1]);
      if (parts && name) return format(valueOf(name), parts);
      throw new ConfigError(`has ${piece}, which is not one of {${names.join('}, {')}}`);
    });
  return converted(text, (source) => {
    // A mistake should show when the record is read, and not when the first XID comes.
    fill(source, () => 0);
    return (fields) => fill(source, (name) => fields[name]);
  });
}
