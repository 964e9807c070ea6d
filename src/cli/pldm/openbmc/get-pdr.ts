import type { Command } from 'commander';
import type { FetchedPdr, PldmClient } from '../../../pldm/client';
import { decodeBody, pdrType } from '../../../pldm/pdr';
import { UsageError } from '../../errors';
import { byte, integer } from '../../numbers';
import { job } from '../session';
import { pdrTypeFlags } from './labels/records';
import { showRecord } from './records';
import { choices, codeOf, parseLabel } from './style';

interface Selection {
  readonly data?: number;
  readonly type?: number;
  readonly terminusID?: number;
}

function addFlags(cli: Command): () => Selection {
  cli
    .option(
      '-d, --data <handle>',
      'the record with this handle; 0 is the first',
      integer(0, 2 ** 32 - 1),
    )
    .option('-t, --type <type>', `those of a type: ${choices(pdrTypeFlags)}`, (text) =>
      parseLabel('PDR type', pdrTypeFlags, text, 'open'),
    )
    .option('-i, --terminusID <tid>', 'those of a terminus', byte)
    .option('-a, --all', 'all of them');
  return () => {
    const given = ['data', 'type', 'terminusID', 'all'].filter((name) => name in cli.opts());
    if (given.length !== 1) throw new UsageError('it needs exactly one of -d, -t, -i and -a');
    return cli.opts();
  };
}

function ofTerminus(records: FetchedPdr[], tid: number): FetchedPdr[] {
  const handles = records
    .flatMap(({ type, body }) => (type === 'terminusLocator' ? [decodeBody(type, body)] : []))
    .filter((locator) => locator.tid === tid)
    .map((locator) => locator.terminusHandle);
  return records.filter(({ type, body }) => {
    const fields = typeof type === 'string' ? decodeBody(type, body) : {};
    return handles.some((handle) => 'terminusHandle' in fields && fields.terminusHandle === handle);
  });
}

async function run(client: PldmClient, { data, type, terminusID }: Selection): Promise<object> {
  if (data !== undefined) return showRecord(await client.record(data));
  const all = await client.records();
  return (terminusID === undefined ? all : ofTerminus(all, terminusID))
    .filter((record) => type === undefined || codeOf(pdrType, record.type) === type)
    .map(showRecord);
}

export const getPdr = job('show platform descriptor records', addFlags, run);
