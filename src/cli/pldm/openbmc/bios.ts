import type { Command } from 'commander';
import type { PldmClient } from '../../../pldm/client';
import * as table from '../../../pldm/commands';
import { dateOf, formatDateTime } from '../../../pldm/date-time';
import { decode } from '../../../wire';
import { UsageError } from '../../errors';
import { addSubcommands, type Define } from '../../program';
import { exchange, job } from '../session';
import { Attributes, readStrings, readTable } from './attributes';
import { choices, labels, parseLabel, success } from './style';

const tableNames = labels('0 StringTable|AttributeTable|AttributeValueTable');

function parseDateTime(text: string): table.DateTime {
  const parts = /^(\d{4})(..)(..)(..)(..)(..)$/.exec(/^\d+$/.test(text) ? text : '')?.map(Number);
  const [, year = 0, month = 0, day = 0, hour = 0, minute = 0, second = 0] = parts ?? [];
  const time = { year, month, day, hour, minute, second };
  if (dateOf(time)) return time;
  throw new UsageError(`"${text}" is not a date and time as YYYYMMDDHHMMSS`);
}

async function showTable(client: PldmClient, { type }: { type: number }): Promise<object> {
  if (tableNames.get(type) === 'StringTable') return readStrings(client);
  const attributes = await Attributes.read(client);
  if (tableNames.get(type) === 'AttributeTable')
    return attributes.all.map((one) => attributes.show(one));
  return (await readTable(client, 'values')).map((one) => attributes.showValue(one));
}

async function getValue(client: PldmClient, { attribute }: { attribute: string }): Promise<object> {
  const attributes = await Attributes.read(client);
  const attributeHandle = attributes.named(attribute).handle;
  const data = await client.transfer(table.getAttributeValue, { attributeHandle });
  return attributes.showCurrent(decode(table.attributeValue, data));
}

async function setValue(
  client: PldmClient,
  flags: { attribute: string; data: string },
): Promise<object> {
  const attributes = await Attributes.read(client);
  const attribute = attributes.parse(attributes.named(flags.attribute), flags.data);
  await client.call(table.setAttributeValue, { handle: 0, position: 'whole', attribute });
  return success();
}

/** For flags that commander parses by itself. What they hold is for the job to state. */
const plain = (add: (cli: Command) => Command) => (cli: Command) => {
  add(cli);
  return () => cli.opts<never>();
};

const addAttribute = (cli: Command): Command =>
  cli.requiredOption('-a, --attribute <name>', "the attribute's name");

export const define: Define = (group) =>
  addSubcommands(group, {
    GetDateTime: exchange('show its date and time', table.getDateTime, {}, (time) => ({
      Response: formatDateTime(time),
    })),
    SetDateTime: job<{ data: table.DateTime }>(
      'set its date and time',
      plain((cli) => cli.requiredOption('-d, --data <time>', 'YYYYMMDDHHMMSS', parseDateTime)),
      (client, { data }) => client.call(table.setDateTime, data).then(success),
    ),
    GetBIOSTable: job(
      'show the strings, the attributes or their values',
      plain((cli) =>
        cli.requiredOption('-t, --type <table>', choices(tableNames), (text) =>
          parseLabel('table', tableNames, text),
        ),
      ),
      showTable,
    ),
    GetBIOSAttributeCurrentValueByHandle: job(
      "show an attribute's value",
      plain(addAttribute),
      getValue,
    ),
    SetBIOSAttributeCurrentValue: job(
      "set an attribute's value",
      plain((cli) => addAttribute(cli).requiredOption('-d, --data <value>', 'its new value')),
      setValue,
    ),
  });
