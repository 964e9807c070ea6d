// Entity Manager's `$NAME` templates, and the probes that supply their values.
import { isObject, parseJson, wholeNumber, type Json, type JsonObject } from './json';
import { ConfigError } from './keys';

/** The part of a `Probe` that looks for an interface: `a.b.C({'KEY': 1, 'NAME': 'regex'})`. */
export interface Probe {
  readonly interfaceName: string;
  matches(properties: Readonly<Record<string, { readonly value: unknown }>>): boolean;
}

/** @throws ConfigError */
export function parseProbe(statement: string): Probe | undefined {
  const [, interfaceName, conditions] = /^\s*(\w+\.[\w.]+)\s*\((.*)\)\s*$/s.exec(statement) ?? [];
  if (!interfaceName || conditions === undefined) return undefined;
  try {
    const json = conditions.replaceAll("'", '"').replaceAll('\\', '\\\\');
    const tests = Object.entries(parseJson(Buffer.from(json)) ?? {}).map(
      ([name, wanted]: [string, Json]) => ({ name, passes: testFor(wanted) }),
    );
    return {
      interfaceName,
      matches: (properties) => tests.every(({ name, passes }) => passes(properties[name]?.value)),
    };
  } catch {
    throw new ConfigError(`has a malformed condition: ${statement.slice(0, 100)}`, 'Probe');
  }
}

const isNumber = (value: unknown): value is number | bigint =>
  typeof value === 'number' || typeof value === 'bigint';

function testFor(wanted: Json): (value: unknown) => boolean {
  if (isNumber(wanted)) return (value) => isNumber(value) && Number(value) === Number(wanted);
  if (typeof wanted !== 'string') return (value) => value === wanted;
  const pattern = new RegExp(wanted);
  return (value) => typeof value === 'string' && pattern.test(value);
}

/** Properties of the object that a probe found, in the order in which they are tried. */
export type Variables = readonly (readonly [name: string, value: Json])[];

const mostAdded = 512;

/** Works `+ 1 * 2` from left to right, with no precedence. */
function calculate(start: Json, steps: string): bigint {
  if (!isNumber(start) || !Number.isFinite(Number(start))) {
    throw new ConfigError(`'${steps.trim()}' follows a template that is not a number`);
  }
  let result = BigInt(Math.trunc(Number(start)));
  for (const [, operator, digits = ''] of steps.matchAll(/ (\S) (-?\d+)/g)) {
    const operand = BigInt(digits);
    if (operator === '+') result += operand;
    else if (operator === '-') result -= operand;
    else if (operator === '*') result *= operand;
    else if (operand === 0n) throw new ConfigError(`'${steps.trim()}' divides by zero`);
    else result = operator === '/' ? result / operand : result % operand;
  }
  return result;
}

function fillText(template: string, variables: Variables): Json {
  let text = template;
  let room = mostAdded;
  for (const [name, value] of variables) {
    if (!text.includes('$')) break;
    if (text.toLowerCase() === `$${name.toLowerCase()}`) return value;
    if (typeof value === 'object') continue;
    const pattern = new RegExp(`\\$${name}((?: [-+*/%] -?\\d\\S*)*)`, 'gi');
    text = text.replace(pattern, (_, steps: string) => {
      const filled = String(steps ? calculate(value, steps) : value);
      if ((room -= filled.length) >= 0) return filled;
      throw new ConfigError(`templates add more than ${mostAdded} characters to one text`);
    });
  }
  return text;
}

function fill(value: Json, variables: Variables): Json {
  if (Array.isArray(value)) return value.map((item) => fill(item, variables));
  if (isObject(value)) return fillObject(value, variables);
  if (typeof value !== 'string') return value;
  const filled = fillText(value, variables);
  if (typeof filled !== 'string' || filled.startsWith('-')) return filled;
  return wholeNumber(filled) ?? filled;
}

/**
 * Fills the templates that it has variables for, and turns text that is all digits into a number.
 * @throws ConfigError
 */
export function fillObject(object: JsonObject, variables: Variables): JsonObject {
  const entries = Object.entries(object).map(([key, value]) => [key, fill(value, variables)]);
  return Object.fromEntries(entries) as JsonObject;
}
