// The configuration files as JSON Schema, for editors and for comparing two releases.
import { isDeepStrictEqual } from 'node:util';
import type { Key, Keys, KeyShape } from '../../../daemon/config/keys';

export interface Schema {
  readonly description?: string;
  readonly default?: unknown;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
  readonly items?: Schema;
  readonly $defs?: Readonly<Record<string, Schema>>;
  readonly [keyword: string]: unknown;
}

const template = '\\$';
const orText = (type: string, pattern: string): Schema => ({
  type: [type, 'string'],
  pattern: `^\\s*(${pattern})\\s*$|${template}`,
});
const hexadecimal = '0x[0-9a-fA-F]+';

function shapeSchema(shape: KeyShape): Schema {
  switch (shape.kind) {
    case 'integer': {
      const { min: minimum, max: maximum } = shape;
      const range =
        maximum < Number.MAX_SAFE_INTEGER ? `${minimum} to ${maximum}` : `from ${minimum}`;
      const digits = orText('integer', `-?[0-9]+|${hexadecimal}`);
      return { description: `whole number, ${range}`, ...digits, minimum, maximum };
    }
    case 'number':
      return { description: 'number', ...orText('number', `[-+0-9.eE]+|${hexadecimal}`) };
    case 'boolean':
      return { description: 'true or false', ...orText('boolean', '[Tt]rue|[Ff]alse|TRUE|FALSE') };
    case 'text':
      return { description: 'text', type: ['string', 'number'] };
    case 'path':
      return { description: 'object path', type: 'string', pattern: `^/|${template}` };
    case 'choice': {
      const { choices, prefix } = shape;
      const fullNames = prefix ? choices.map((choice) => `${prefix}.${choice}`) : [];
      const anyOf = [{ enum: [...choices, ...fullNames] }, { type: 'string', pattern: template }];
      return { description: `one of ${choices.join(', ')}`, anyOf };
    }
    case 'list':
      return { description: 'list', type: 'array', items: keySchema(shape.item) };
    case 'record':
      return recordSchema(shape.keys);
  }
}

/** A key may convert its value, and then its fallback is nothing that a file could say. */
function defaultOf(key: Key<unknown>): unknown {
  const value = key.fallback?.value;
  try {
    return typeof value !== 'object' && isDeepStrictEqual(key.parse(value), value)
      ? value
      : undefined;
  } catch {
    return undefined;
  }
}

function keySchema(key: Key<unknown>): Schema {
  const value = defaultOf(key);
  const isJson = value !== undefined && typeof value !== 'bigint';
  return { ...shapeSchema(key.shape), ...(isJson && { default: value }) };
}

function recordSchema(keys: Keys): Schema {
  const entries = Object.entries(keys);
  return {
    description: 'record',
    type: 'object',
    properties: Object.fromEntries(entries.map(([name, key]) => [name, keySchema(key)])),
    required: entries.filter(([, key]) => !key.fallback).map(([name]) => name),
  };
}

/** `$defs` has one entry for each record type. Records of other types pass. */
export function jsonSchema(types: ReadonlyMap<string, Keys>): Schema {
  const allOf = [...types.keys()].map((type) => ({
    if: { properties: { Type: { const: type } }, required: ['Type'] },
    then: { $ref: `#/$defs/${type}` },
  }));
  const Exposes = { type: 'array', items: { type: 'object', required: ['Name', 'Type'], allOf } };
  return {
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    title: 'Entity Manager configuration for nsmd',
    anyOf: [
      { type: 'object', required: ['Name'], properties: { Name: { type: 'string' }, Exposes } },
      { type: 'array', items: { $ref: '#/anyOf/0' } },
    ],
    $defs: Object.fromEntries([...types].map(([type, keys]) => [type, recordSchema(keys)])),
  };
}
