import fc from 'fast-check';
import { typeOf } from '../../src/dbus/signature';

const { signatures } = fc.letrec((tie) => ({
  signatures: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(...'ybnqiuxtdsogv'),
    tie('signatures').map((element) => `a${element}`),
    tie('signatures').map((item) => `a{s${item}}`),
    fc.array(tie('signatures'), { minLength: 1, maxLength: 3 }).map((all) => `(${all.join('')})`),
  ),
}));

const unit = fc.oneof(fc.constantFrom('\0', '\ud800', 'é', '😀'), fc.constantFrom(...'abc'));
const basics = {
  y: fc.nat(0xff),
  b: fc.boolean(),
  n: fc.integer({ min: -0x8000, max: 0x7fff }),
  q: fc.nat(0xffff),
  i: fc.integer(),
  u: fc.integer({ min: 0, max: 0xffffffff }),
  x: fc.oneof(fc.maxSafeInteger(), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)),
  t: fc.oneof(fc.maxSafeNat(), fc.bigInt(0n, 2n ** 64n - 1n)),
  d: fc.double(),
  s: fc.string({ unit }),
  o: fc.constantFrom('/', '/a/B_1'),
  g: fc.constantFrom('', 'a{sv}'),
};

function valuesOf({ code, children }) {
  if (code === 'v') return fc.constantFrom('d', 'ay', '(st)').chain(withValue);
  if (code === '(') return fc.tuple(...children.map(valuesOf));
  if (code !== 'a') return basics[code];
  const [element] = children;
  if (element.code !== '{') return fc.array(valuesOf(element), { maxLength: 3 });
  return fc.dictionary(basics.s, valuesOf(element.children[1]), { maxKeys: 3 });
}

function withValue(signature) {
  return valuesOf(typeOf(signature)).map((value) => ({ signature, value }));
}

/** `{ signature, value }` of any type but a descriptor. */
export const typedValues = signatures.chain(withValue);
