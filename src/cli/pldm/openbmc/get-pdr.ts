import type { Command } from 'commander';
import type { FetchedPdr, PldmClient } from '../../../pldm/client';
import { decodeBody, inRecord, pdrType } from '../../../pldm/pdr';
import { UsageError } from '../../errors';
import { byte, integer } from '../../numbers';
import { printJson } from '../../output';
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

/** The terminus handle that a locator gives to `tid`, if the record is one. */
function handleOf(tid: number, { handle, type, body }: FetchedPdr): number | undefined {
  if (type !== 'terminusLocator') return undefined;
  const locator = inRecord(handle, () => decodeBody(type, body));
  return locator.tid === tid ? locator.terminusHandle : undefined;
}

/** One bad record hides no other: all that can be shown is, and then the first problem is thrown. */
async function showRecords(client: PldmClient, { type, terminusID }: Selection): Promise<object> {
  const all: FetchedPdr[] = [];
  const problems: unknown[] = [];
  await client.readRecords(all).catch((error: unknown) => problems.push(error));
  const mapSound = <T>(convert: (record: FetchedPdr) => T | undefined): T[] =>
    all.flatMap((record) => {
      try {
        return convert(record) ?? [];
      } catch (error) {
        problems.push(error);
        return [];
      }
    });

  const handles = terminusID !== undefined && mapSound((record) => handleOf(terminusID, record));
  const shown = mapSound((record) => {
    if (type !== undefined && codeOf(pdrType, record.type) !== type) return undefined;
    const fields: { PLDMTerminusHandle?: number } = showRecord(record);
    return !handles || handles.includes(fields.PLDMTerminusHandle ?? NaN) ? fields : undefined;
  });
  if (problems.length === 0) return shown;
  if (shown.length > 0) printJson(shown);
  throw problems[0];
}

export const getPdr = job('show platform descriptor records', addFlags, (client, selection) =>
  selection.data === undefined
    ? showRecords(client, selection)
    : client.record(selection.data).then(showRecord),
);
