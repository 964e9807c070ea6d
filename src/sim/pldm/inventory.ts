// The FRU records, and IBM's files and alerts.
import * as table from '../../pldm/commands';
import { encode, list, u32 } from '../../wire';
import { type Model, partOf, refuse } from './model';

const files = [
  { handle: 0, name: 'NVRAM-IMAGE', size: 1024, traits: 1 },
  { handle: 1, name: 'NVRAM-IMAGE-CKSUM', size: 16, traits: 4 },
];

function fruRecord(type: number, values: Record<number, string | Buffer>): table.FruRecord {
  const fields = Object.entries(values).map(([field, value]) => ({
    type: Number(field),
    value: Buffer.from(value),
  }));
  return { recordSetId: 1, type, fieldCount: fields.length, encoding: 1, fields };
}

export function inventory(model: Model): void {
  const iana = encode(u32, 5703);
  const records = [
    fruRecord(1, { 2: 'Simulated card', 3: '900-00000-0000', 4: `SIM${model.eid}`, 15: iana }),
    fruRecord(254, { 1: iana, 2: 'VINI', 6: Buffer.of(0x2e, 0x2d) }),
  ];
  const fruTable = encode(table.fruTable, records);

  model.on(table.getFruTable, (request) => partOf(fruTable, request, model.partSize));
  model.on(table.getFruMetadata, () => ({
    majorVersion: 1,
    minorVersion: 0,
    maximumSize: 0,
    length: encode(list(table.fruRecord), records).length,
    recordSetCount: 1,
    recordCount: records.length,
    crc: fruTable.readUInt32LE(fruTable.length - 4),
  }));

  model.on(table.getFileTable, (request) => {
    if (request.table !== 0) refuse(table.getFileTable, 'invalidTable');
    return partOf(encode(table.fileTable, files), request, model.partSize);
  });
  model.on(table.getAlertStatus, ({ version }) =>
    version === 0 ? { rackEntry: 0xff000030, primaryNode: 0x8030 } : refuse(),
  );
}
