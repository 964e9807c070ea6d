import * as table from '../../pldm/commands';
import { dateOf, dateTimeOf } from '../../pldm/date-time';
import { encode } from '../../wire';
import { type Model, partOf, refuse } from './model';

const strings = ['BootMode', 'Normal', 'Recovery', 'HostName', 'FanFloor', 'SlotCount'].map(
  (text, handle) => ({ handle, text }),
);

const hostName = { encoding: 1, shortest: 1, longest: 100, defaultString: Buffer.from('gpu-host') };
const fanFloor = { lowest: 20n, highest: 100n, step: 5, defaultValue: 30n };
const slotCount = { lowest: 0n, highest: 8n, step: 1, defaultValue: 4n };
const attributes: table.Attribute[] = [
  {
    handle: 0,
    type: 'enumeration',
    nameHandle: 0,
    allowed: { stringHandles: [1, 2], defaultIndices: [0] },
  },
  { handle: 1, type: 'string', nameHandle: 3, allowed: hostName },
  { handle: 2, type: 'integer', nameHandle: 4, allowed: fanFloor },
  { handle: 3, type: 'integerReadOnly', nameHandle: 5, allowed: slotCount },
];

function defaultOf({ handle, type, allowed }: table.Attribute): table.AttributeValue {
  if ('step' in allowed) return { handle, type, value: allowed.defaultValue };
  return {
    handle,
    type,
    value: 'encoding' in allowed ? allowed.defaultString : allowed.defaultIndices,
  };
}

function accepts({ type, allowed }: table.Attribute, entry: table.AttributeValue): boolean {
  const { value } = entry;
  if (entry.type !== type || String(type).endsWith('ReadOnly')) return false;
  if (typeof value === 'bigint') {
    if (!('step' in allowed) || value < allowed.lowest || value > allowed.highest) return false;
    return (value - allowed.lowest) % BigInt(allowed.step) === 0n;
  }
  if ('stringHandles' in allowed) return value.every((index) => index in allowed.stringHandles);
  return (
    'encoding' in allowed && value.length >= allowed.shortest && value.length <= allowed.longest
  );
}

export function bios(model: Model): void {
  const values = attributes.map(defaultOf);
  let clockOffset = 0;

  model.on(table.getDateTime, () => dateTimeOf(new Date(Date.now() + clockOffset)));
  model.on(table.setDateTime, (time) => {
    // The clock runs on, and a year has only four digits.
    const date = time.year < 9999 ? dateOf(time) : undefined;
    clockOffset = (date ?? refuse()).getTime() - Date.now();
    return {};
  });

  model.on(table.getBiosTable, (request) => {
    if (typeof request.table === 'number') refuse(table.getBiosTable, 'invalidTable');
    const entries = { strings, attributes, values }[request.table];
    return partOf(
      encode<unknown>(table.biosTables[request.table], entries),
      request,
      model.partSize,
    );
  });
  model.on(table.getAttributeValue, (request) => {
    const value =
      values[request.attributeHandle] ?? refuse(table.getAttributeValue, 'invalidAttribute');
    return partOf(encode(table.attributeValue, value), request, model.partSize);
  });
  model.on(table.setAttributeValue, ({ position, attribute: entry }) => {
    const attribute =
      attributes[entry.handle] ?? refuse(table.setAttributeValue, 'invalidAttribute');
    values[entry.handle] = position === 'whole' && accepts(attribute, entry) ? entry : refuse();
    return { nextHandle: 0 };
  });
}
