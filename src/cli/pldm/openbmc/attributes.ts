// BIOS attributes, which take three tables to put into words.
import type { PldmClient } from '../../../pldm/client';
import { type Attribute, type AttributeValue, biosTables } from '../../../pldm/commands';
import { getBiosTable } from '../../../pldm/commands';
import { hex } from '../../../system/text';
import { decode, DecodeError, text, type Value } from '../../../wire';
import { UsageError } from '../../errors';
import { matchName } from '../../names';
import { parseBigInt } from '../../numbers';
import { indexed, label, type Labels } from './style';

type Tables = typeof biosTables;

export async function readTable<K extends keyof Tables>(
  client: PldmClient,
  table: K,
): Promise<Value<Tables[K]>> {
  const data = await client.transfer(getBiosTable, { table });
  return decode<unknown>(biosTables[table], data) as Value<Tables[K]>;
}

export async function readStrings(client: PldmClient): Promise<Labels> {
  return new Map((await readTable(client, 'strings')).map(({ handle, text }) => [handle, text]));
}

const typeName = (type: Attribute['type']): string =>
  `BIOS${String(type).replace(/^./, (first) => first.toUpperCase())}`;

const isPassword = (type: Attribute['type']): boolean => String(type).startsWith('password');

/** The string handle of one of an enumeration's values. */
function choiceOf(attribute: Attribute | undefined, index: number): number {
  const allowed = attribute?.allowed;
  const handle = allowed && 'stringHandles' in allowed ? allowed.stringHandles[index] : undefined;
  if (handle !== undefined) return handle;
  throw new DecodeError(`it names value ${index} of an attribute that has no such value`);
}

/** Names that differ only in case may both exist, so an exact match goes first. */
const indexOfName = (what: string, typed: string, names: string[], advice?: string): number =>
  names.indexOf(names.includes(typed) ? typed : matchName(what, typed, names, advice));

export class Attributes {
  static async read(client: PldmClient): Promise<Attributes> {
    return new Attributes(await readStrings(client), await readTable(client, 'attributes'));
  }

  private constructor(
    private readonly strings: Labels,
    readonly all: Attribute[],
  ) {}

  named(name: string): Attribute {
    const names = this.all.map(({ nameHandle }) => label(this.strings, nameHandle));
    const advice = 'GetBIOSTable -t AttributeTable lists them';
    return this.all[indexOfName('attribute', name, names, advice)] as Attribute;
  }

  /** Whether the value is within the attribute's bounds is for the device to say. */
  parse({ handle, type, allowed }: Attribute, typed: string): AttributeValue {
    if (isPassword(type)) throw new UsageError('a password cannot be set');
    if ('step' in allowed) return { handle, type, value: parseBigInt(typed, 0n, 2n ** 64n - 1n) };
    if ('encoding' in allowed) return { handle, type, value: Buffer.from(typed) };
    const names = allowed.stringHandles.map((each) => label(this.strings, each));
    return { handle, type, value: [indexOfName('value', typed, names)] };
  }

  show(attribute: Attribute): object {
    return {
      AttributeHandle: attribute.handle,
      AttributeNameHandle: this.showHandle(attribute.nameHandle),
      AttributeType: typeName(attribute.type),
      ...(!isPassword(attribute.type) && this.showAllowed(attribute)),
    };
  }

  /** An entry of the value table. */
  showValue(entry: AttributeValue): object {
    const { handle, type, value } = entry;
    const head = { AttributeHandle: handle, AttributeType: typeName(type) };
    if (isPassword(type)) return head;
    if (typeof value === 'bigint') return { ...head, CurrentValue: value };
    if (!Array.isArray(value)) {
      return { ...head, CurrentStringLength: value.length, CurrentString: value.toString() };
    }
    return {
      ...head,
      NumberOfCurrentValues: value.length,
      ...indexed(value, (index) => ({ CurrentValueStringHandleIndex: this.choice(handle, index) })),
    };
  }

  showCurrent({ handle, type, value }: AttributeValue): object {
    if (isPassword(type)) return {};
    if (typeof value === 'bigint') return { CurrentValue: value };
    if (!Array.isArray(value)) return { CurrentValue: value.toString() };
    return { CurrentValue: value.map((index) => this.choice(handle, index)).at(-1) };
  }

  private choice(handle: number, index: number): string {
    const attribute = this.all.find((each) => each.handle === handle);
    return label(this.strings, choiceOf(attribute, index));
  }

  private showHandle(handle: number): string {
    return this.strings.has(handle) ? `${handle}(${label(this.strings, handle)})` : String(handle);
  }

  private showAllowed(attribute: Attribute): object {
    const { allowed } = attribute;
    if ('step' in allowed) {
      return {
        LowerBound: allowed.lowest,
        UpperBound: allowed.highest,
        ScalarIncrement: allowed.step,
        DefaultValue: allowed.defaultValue,
      };
    }
    if ('encoding' in allowed) {
      return {
        StringType: hex(allowed.encoding),
        MinimumStringLength: allowed.shortest,
        MaximumStringLength: allowed.longest,
        DefaultStringLength: allowed.defaultString.length,
        DefaultString: decode(text(), allowed.defaultString),
      };
    }
    const { stringHandles, defaultIndices } = allowed;
    const defaults = defaultIndices.map((index) => this.showHandle(choiceOf(attribute, index)));
    return {
      NumberOfPossibleValues: stringHandles.length,
      ...indexed(stringHandles, (each) => ({ PossibleValueStringHandle: this.showHandle(each) })),
      NumberOfDefaultValues: defaults.length,
      ...indexed(defaultIndices, (index) => ({ DefaultValueStringHandleIndex: index })),
      DefaultValueStringHandle: defaults.at(-1),
    };
  }
}
