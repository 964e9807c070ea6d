import { pldmTypes } from '../../pldm/command';
import * as table from '../../pldm/commands';
import { allCommands } from '../../pldm/table';
import { encode } from '../../wire';
import { type Model, partOf, refuse } from './model';

const types: number[] = Object.values(pldmTypes);
const minorVersions: Record<number, number> = { [pldmTypes.base]: 1, [pldmTypes.platform]: 2 };

export function base(model: Model): void {
  model.on(table.getTid, () => ({ tid: model.tid }));
  model.on(table.setTid, ({ tid }) => {
    model.tid = tid === 0 || tid === 0xff ? refuse() : tid;
    return {};
  });
  model.on(table.getTypes, () => ({ types }));
  model.on(table.getVersion, (request) => {
    if (!types.includes(request.type)) refuse(table.getVersion, 'unsupportedType');
    const version = Buffer.of(0, 0xf0, 0xf0 | (minorVersions[request.type] ?? 0), 0xf1);
    return partOf(encode(table.versionTable, [version]), request, model.partSize);
  });
  model.on(table.getCommands, ({ type }) => {
    if (!types.includes(type)) refuse(table.getCommands, 'unsupportedType');
    return { codes: allCommands.filter((each) => each.type === type).map(({ code }) => code) };
  });
}
