// Writes docs/commands.md from the table, and fails when that page is stale.
import { expect, test } from 'vitest';
import { run } from './run';
import { describe } from '../../../src/cli/describe';
import { allEvents } from '../../../src/nsm/events';
import { allCommands, commandsIn } from '../../../src/nsm/table';
import { hex } from '../../../src/system/text';

const messageTypes = [
  ['capability discovery', 'discovery'],
  ['network ports', 'telemetry'],
  ['PCIe links', 'telemetry'],
  ['platform environmentals', 'telemetry'],
  ['diagnostics', 'diag'],
  ['device configuration', 'config'],
  ['firmware', 'firmware'],
];

const introduction = `# NSM commands

<!-- Generated from src/nsm/ by \`npm run docs\`. Do not edit. -->

The ${allCommands.length} commands and ${allEvents.length} events of the table in \`src/nsm/\`. Each command is an [nsmtool](nsmtool.md) subcommand of the same name. The layouts come from NVIDIA/nsmd: its February 2025 code, and later revisions of single files. None has run against a real device here.

Fields are packed in the order given, and are little-endian unless their type ends in \`be\`.

| Notation | Meaning |
| --- | --- |
| \`u32 / 1000 W\` | The wire holds 1000 for each watt |
| \`1 or 0\` | One byte, decoded as true or false |
| \`or none\` | All ones means "not set", which decodes as null |
| \`optional\` | Older devices end before this field |
| \`mask\` | A bitmap, decoded as the list of its set bits. Item i is bit i % 8 of byte i / 8 |
| \`bit fields: a:4\` | Numbers that share a word, each with its width, from bit 0 up |
| \`samples\`, \`by tag\` | An aggregate. Invalid and unknown samples are left out |
| \`by bit\` | A mask of supported counters, then the counters from number 0 on |
| long-running | The device may accept the command, and send its result as an event |
| paged | The response names the next page. A chain stops at a loop, or at 4096 pages |
| version 2 | The request has a 16-bit data size |
| secret | It carries a token, key, nonce or signature, and stays out of logs and captures |
`;

const unknown = `## What is not known

\`nsmtool raw\` sends whatever the table lacks.

| Type / command | Gap |
| --- | --- |
| 0 / 0x0b, 0x0c | Device capabilities and histogram discovery have a code and no layout. Not in the table |
| 1 / 0x02, 0x05 to 0x07, 0x0c, 0x0d | Port health thresholds, sticky link disable and power profiles, likewise |
| 6 / 0x25 | DOT disable: the order of its fields is not known. Not in the table |
| 1 / 0x01 | Counter 26 is an estimated BER on older devices and a count of raw errors on newer ones |
| 2 / 0x04, 0x24 | Group 5 counts bytes on older devices and dwords on newer ones |
| 2 / 0x08, 0x09 | Which tag is which setting |
| 3 / 0xa7 to 0xaa | The tags are NVIDIA's. Which of the four codes is which command, and the units of the settings that version 1 lacks, are inferred |
| 3 / 0xab | The response is taken to be that of 0x4a |
| 4 / 0x40 | Which next segment ends the chain. Both 0 and 0xff do here |
| 4 / 0x80, 0x81 | Whether the response has data |
| 5 / 0x64 | The layouts of the settings that are not listed. They decode as bytes |
| 6 / 0x26, 0x28 | The requests are inferred from NVIDIA's tests and callers |
`;

/** A list item for each field of a layout. */
function fieldLines(title, field) {
  const { shape } = field;
  if (shape.kind !== 'struct') return [`- ${title}: ${describe(field)}`];
  const lines = Object.entries<typeof field>(shape.fields).map(([name, member]) =>
    member.shape.kind === 'reserved'
      ? describe(member)
      : `\`${name}\` ${describe(member, shape.fields)}`,
  );
  if (lines.length < 2) return lines.map((line) => `- ${title}: ${line}`);
  return [`- ${title}:`, ...lines.map((line) => `  - ${line}`)];
}

function commandSection(command) {
  const { code, name, request, response, of } = command;
  const marks = Object.entries({
    'long-running': command.longRunning,
    paged: command.nextPage,
    'version 2': command.version === 2,
    secret: command.secret,
  }).flatMap(([mark, applies]) => (applies ? [mark] : []));
  const forms = Object.values<typeof command>(of).flatMap((form) => {
    const when = Object.entries(form.when).map((pair) => pair.join(' '));
    return fieldLines(`Response for ${when.join(' and ')}`, form.response);
  });
  const plain = fieldLines(forms.length > 0 ? 'Response otherwise' : 'Response', response);
  const lines = [...fieldLines('Request', request), ...forms, ...plain];
  const title = `### ${hex(code)} ${name}${marks.length > 0 ? ` (${marks.join(', ')})` : ''}`;
  return `${title}\n\n${lines.join('\n') || 'No data either way.'}\n`;
}

function eventSection({ messageType, id, name, eventClass, version, data }) {
  const lines = [`- Class ${eventClass}, version ${version}`, ...fieldLines('Data', data)];
  return `### ${messageType} / ${id} ${name}\n\n${lines.join('\n')}\n`;
}

test('docs/commands.md is current; `npm run docs` renews it', async () => {
  const sections = messageTypes.flatMap(([topic, group], messageType) => [
    `## Type ${messageType}: ${topic} (\`nsmtool ${group}\`)\n`,
    ...commandsIn(messageType).map(commandSection),
  ]);
  const page = [introduction, ...sections, '## Events\n', ...allEvents.map(eventSection), unknown];
  await expect(page.join('\n')).toMatchFileSnapshot('../../../docs/commands.md');
});

test('each command is a subcommand of the group that the page names', async () => {
  for (const { name, messageType } of allCommands) {
    const { status, stderr } = await run([messageTypes[messageType][1], name, '--help']);
    expect([status, stderr], name).toEqual([0, '']);
  }
});
