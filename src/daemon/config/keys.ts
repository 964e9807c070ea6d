// The keys of a configuration record: one declaration both checks a value and describes it.

export class ConfigError extends Error {
  override readonly name = 'ConfigError';

  constructor(
    readonly problem: string,
    /** From the record down to the key at fault, such as `Associations[0].Forward`. */
    readonly key = '',
  ) {
    super(key ? `${key} ${problem}` : problem);
  }
}

export type KeyShape =
  | { kind: 'integer'; min: number; max: number }
  | { kind: 'number' | 'boolean' | 'text' | 'path' }
  | { kind: 'choice'; choices: readonly string[]; prefix: string | undefined }
  | { kind: 'list'; item: Key<unknown> }
  | { kind: 'record'; keys: Keys };

export interface Key<T> {
  readonly shape: KeyShape;
  /** Present if the key may be left out. */
  readonly fallback?: { readonly value: T };
  /** @throws ConfigError */
  parse(raw: unknown): T;
}

export type Keys = Readonly<Record<string, Key<unknown>>>;
export type Parsed<K extends Keys> = { readonly [N in keyof K]: ReturnType<K[N]['parse']> };

const longestText = 4096;
const longestList = 4096;

function refuse(expected: string, raw: unknown): never {
  const shown = JSON.stringify(raw, (_, value: unknown) =>
    typeof value === 'bigint' ? String(value) : value,
  );
  throw new ConfigError(`must be ${expected}, not ${shown.slice(0, 60)}`);
}

function within<T>(step: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    const joint = error.key === '' || error.key.startsWith('[') ? '' : '.';
    throw new ConfigError(error.problem, step + joint + error.key);
  }
}

/** Numbers come in any width, or as text. */
function toNumber(raw: unknown): number {
  const isNumeric = typeof raw === 'string' ? raw.trim() !== '' : typeof raw === 'bigint';
  return typeof raw === 'number' || isNumeric ? Number(raw) : NaN;
}

export function integer(min = 0, max = Number.MAX_SAFE_INTEGER): Key<number> {
  return {
    shape: { kind: 'integer', min, max },
    parse(raw) {
      const value = toNumber(raw);
      const fits = Number.isInteger(value) && value >= min && value <= max;
      return fits ? value : refuse(`a whole number from ${min} to ${max}`, raw);
    },
  };
}

export const byte = integer(0, 0xff);

export const decimal: Key<number> = {
  shape: { kind: 'number' },
  parse: (raw) => (Number.isFinite(toNumber(raw)) ? toNumber(raw) : refuse('a number', raw)),
};

export const flag: Key<boolean> = {
  shape: { kind: 'boolean' },
  parse(raw) {
    if (typeof raw === 'boolean') return raw;
    const word = typeof raw === 'string' ? raw.trim().toLowerCase() : '';
    return word === 'true' || (word === 'false' ? false : refuse('true or false', raw));
  },
};

export const text: Key<string> = {
  shape: { kind: 'text' },
  parse(raw) {
    // Entity Manager turns text that looks like a number into one.
    if (typeof raw === 'number' || typeof raw === 'bigint') return String(raw);
    const fits = typeof raw === 'string' && raw.length <= longestText && !raw.includes('\0');
    return fits ? raw : refuse(`text of at most ${longestText} characters, without NUL`, raw);
  },
};

/** Replaces what D-Bus forbids in a path, as NVIDIA's nsmd does: `GPU 0` is `GPU_0`. */
export function pathSafe(name: string): string {
  return name.replace(/[^A-Za-z0-9_/]/g, '_');
}

/** Text that becomes the last element of an object path. */
export const objectName: Key<string> = {
  shape: { kind: 'text' },
  parse: (raw) => pathSafe(text.parse(raw)).replaceAll('/', '_') || refuse('a name', raw),
};

export const objectPath: Key<string> = {
  shape: { kind: 'path' },
  parse(raw) {
    const path = pathSafe(text.parse(raw)).replace(/\/+$/, '');
    return /^(\/\w+)+$/.test(path) ? path : refuse('an object path', raw);
  },
};

/** With `prefix`, a D-Bus enumeration's full name is accepted too. The value is the short name. */
export function oneOf<const C extends string>(choices: readonly C[], prefix?: string): Key<C> {
  return {
    shape: { kind: 'choice', choices, prefix },
    parse: (raw) =>
      choices.find((choice) => raw === choice || (prefix && raw === `${prefix}.${choice}`)) ??
      refuse(`one of ${choices.join(', ')}`, raw),
  };
}

export function listOf<T>(item: Key<T>): Key<readonly T[]> {
  return {
    shape: { kind: 'list', item },
    parse: (raw) =>
      Array.isArray(raw) && raw.length <= longestList
        ? raw.map((entry: unknown, index) => within(`[${index}]`, () => item.parse(entry)))
        : refuse(`a list of at most ${longestList} items`, raw),
  };
}

/** A record or a sub-record. Keys that are not declared are ignored. */
export function record<K extends Keys>(keys: K): Key<Parsed<K>> {
  return {
    shape: { kind: 'record', keys },
    parse(raw) {
      if (typeof raw !== 'object' || raw === null || Array.isArray(raw)) refuse('an object', raw);
      const entries = Object.entries(keys).map(([name, key]) => {
        const value = (raw as Record<string, unknown>)[name];
        if (value !== undefined) return [name, within(name, () => key.parse(value))];
        if (key.fallback) return [name, key.fallback.value];
        // Entity Manager cannot publish an empty list, so the two look the same.
        throw new ConfigError(
          key.shape.kind === 'list' ? 'is missing or empty' : 'is missing',
          name,
        );
      });
      return Object.fromEntries(entries) as Parsed<K>;
    },
  };
}

export function optional<T>(key: Key<T>): Key<T | undefined>;
export function optional<T>(key: Key<T>, value: NoInfer<T>): Key<T>;
export function optional<T>(key: Key<T>, value?: T): Key<T | undefined> {
  return { ...key, fallback: { value } };
}
