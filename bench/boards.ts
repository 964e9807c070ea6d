// Each board's configuration, as Entity Manager would publish it.
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readConfigDirectory } from '../src/daemon/config/files';
import { referenceJson } from '../test/support/reference';

const isRecord = (value) => typeof value === 'object' && !Array.isArray(value);

function typeOf(key, value) {
  if (Array.isArray(value)) return `a${typeOf(key, value[0] ?? '')}`;
  if (typeof value === 'string') return 's';
  if (typeof value === 'boolean') return 'b';
  return key.endsWith('Value') ? 'd' : 't';
}

/** A record's interface, and one more for each sub-record. */
function interfacesOf(name, values) {
  const interfaces = { [name]: {} };
  for (const [key, value] of Object.entries(values)) {
    if (isRecord(value)) Object.assign(interfaces, interfacesOf(`${name}.${key}`, value));
    else if (Array.isArray(value) && value.some(isRecord)) {
      value.forEach((item, n) =>
        Object.assign(interfaces, interfacesOf(`${name}.${key}${n}`, item)),
      );
    } else interfaces[name][key] = { type: typeOf(key, value), value };
  }
  return interfaces;
}

/** NVIDIA's daemon drops the rest of a memory record unless its enumerations are spelt in full. */
const spellOutMemory = (values) => ({
  ...values,
  DeviceType: `xyz.openbmc_project.Inventory.Item.Dimm.DeviceType.${values.DeviceType}`,
  ErrorCorrection: `xyz.openbmc_project.Inventory.Item.Dimm.Ecc.${values.ErrorCorrection}`,
});

/** The example board, with `count` GPUs. */
function exampleBoard(count) {
  const folder = mkdtempSync(join(tmpdir(), 'nsmd-bench-'));
  cpSync(join(__dirname, '../../examples/board'), folder, { recursive: true });
  const sockets = Array.from({ length: count }, (_, GPU) => ({
    Name: `Socket_${GPU}`,
    Type: 'NSM_Configs',
    Probe: 'TRUE',
    'xyz.openbmc_project.NsmDevice': { DEVICE_TYPE: 0, GPU, UUID: `STATIC:0:${GPU}` },
  }));
  writeFileSync(join(folder, 'devices.json'), JSON.stringify(sockets));
  const { records } = readConfigDirectory(folder);
  rmSync(folder, { recursive: true });

  const objects = {};
  for (const { path, type, values } of records) {
    const spelt = type === 'NSM_Memory' ? spellOutMemory(values) : values;
    objects[path] = { ...objects[path], ...interfacesOf(`~Configuration.${type}`, spelt) };
  }
  return objects;
}

/** `board` is `gb200` or a number of GPUs. */
export const configurationOf = (board) =>
  board === 'gb200'
    ? referenceJson('gb200/entity-manager-objects.json')
    : exampleBoard(Number(board));
