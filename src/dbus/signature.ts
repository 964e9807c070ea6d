/** One complete D-Bus type. `children` holds an array's element, or the fields of a struct or entry. */
export interface Type {
  readonly code: string;
  readonly signature: string;
  readonly alignment: number;
  readonly children: readonly Type[];
}

export interface Variant {
  readonly signature: string;
  readonly value: unknown;
}

// prettier-ignore
const alignments: Record<string, number | undefined> = {
  y: 1, g: 1, v: 1, n: 2, q: 2, b: 4, i: 4, u: 4, h: 4, s: 4, o: 4, a: 4,
  x: 8, t: 8, d: 8, '(': 8, '{': 8,
};
const maxLength = 255;
const maxContainers = 32;
const maxCached = 256;
const sizeT = ['arm', 'ia32', 'mips', 'mipsel', 'ppc', 's390'].includes(process.arch) ? 'u' : 't';
const cache = new Map<string, readonly Type[]>();

/** Replaces `z`, our letter for C's size_t, by the type that it has on this machine. */
function nativeSignature(signature: string): string {
  return signature.replaceAll('z', sizeT);
}

function parse(text: string): Type[] {
  let at = 0;
  const invalid = (): Error => new TypeError(`"${text}" is not a D-Bus signature`);
  const next = (inArray = false): Type => {
    const start = at;
    const code = text.charAt(at++);
    const alignment = alignments[code];
    if (!alignment) throw invalid();
    const children = code === 'a' ? [next(true)] : [];
    if (code === '(' || code === '{') {
      do children.push(next());
      while (text[at] !== (code === '(' ? ')' : '}'));
      at++;
    }
    const isEntry = inArray && children.length === 2 && !'av('.includes(text.charAt(start + 1));
    if (code === '{' && !isEntry) throw invalid();
    return { code, signature: text.slice(start, at), alignment, children };
  };
  const types: Type[] = [];
  if (text.length > maxLength) throw invalid();
  while (at < text.length) types.push(next());
  return types;
}

export function typesOf(signature: string): readonly Type[] {
  let types = cache.get(signature);
  if (!types) {
    if (cache.size >= maxCached) cache.clear();
    cache.set(signature, (types = parse(nativeSignature(signature))));
  }
  return types;
}

export function typeOf(signature: string): Type {
  const [type, extra] = typesOf(signature);
  if (!type || extra) throw new TypeError(`"${signature}" is not a single D-Bus type`);
  return type;
}

/** A signature that is safe to send: valid, native, and unable to nest deeper than the bus allows. */
export function checkedSignature(signature: string): string {
  typesOf(signature);
  if (['a', '('].some((code) => signature.split(code).length > maxContainers + 1)) {
    throw new TypeError(`"${signature}" has more than ${maxContainers} arrays or structs`);
  }
  return nativeSignature(signature);
}

export const elementOf = (array: Type): Type => array.children[0] as Type;

type Basic = Record<'y' | 'n' | 'q' | 'i' | 'u' | 'd' | 'h', number> &
  Record<'x' | 't' | 'z', number | bigint> &
  Record<'s' | 'o' | 'g', string> & { b: boolean; v: Variant };

type Dictionary<K, V> = ReadonlyMap<K, V> | Readonly<Record<K & PropertyKey, V>>;

/** The first complete type of a signature, and the text after it. */
type First<S> = S extends `ay${infer Rest}`
  ? [Uint8Array | readonly number[], Rest]
  : S extends `a{${infer Inner}`
    ? Until<Inner, '}'> extends [[infer K, infer V], infer Rest]
      ? [Dictionary<K, V>, Rest]
      : never
    : S extends `a${infer Inner}`
      ? First<Inner> extends [infer Element, infer Rest]
        ? [readonly Element[], Rest]
        : never
      : S extends `(${infer Inner}`
        ? Until<Inner, ')'> extends [infer Fields, infer Rest]
          ? [Readonly<Fields>, Rest]
          : never
        : S extends `${infer Code extends keyof Basic}${infer Rest}`
          ? [Basic[Code], Rest]
          : never;

type Until<S, End extends string, Done extends unknown[] = []> = S extends `${End}${infer Rest}`
  ? [Done, Rest]
  : First<S> extends [infer Value, infer Rest]
    ? Until<Rest, End, [...Done, Value]>
    : never;

type Head<T> = T extends [infer Value, unknown] ? Value : never;

/** The TypeScript type of a value with this signature. */
export type ValueOf<S extends string> = string extends S ? unknown : Head<First<S>>;

/** The TypeScript types of a message body with this signature. */
export type ValuesOf<S extends string> = string extends S ? unknown[] : Head<Until<`${S};`, ';'>>;
