// The properties that every message of every protocol has.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DeviceError } from '../../src/nsm/codes';
import { allEvents } from '../../src/nsm/events';
import * as nsm from '../../src/nsm/message';
import { allCommands } from '../../src/nsm/table';
import * as pldmTable from '../../src/pldm/commands';
import * as pldm from '../../src/pldm/message';
import { pdr, pdrBodies } from '../../src/pldm/pdr';
import { allCommands as pldmCommands } from '../../src/pldm/table';
import { decode, DecodeError, defaultValue, encode, type Field } from '../../src/wire';
import { arbitraryOf } from '../support/arbitrary';

/** One direction of one command. `states` says that its header gives the size of its data. */
interface Message {
  name: string;
  field: Field<unknown>;
  write(value): Buffer;
  read(bytes: Buffer): unknown;
  states?: boolean;
}

const bare = (name, field): Message => ({
  name,
  field,
  write: (value) => encode(field, value),
  read: (bytes) => decode(field, bytes),
});

const nsmMessages = allCommands.flatMap((command): Message[] => {
  const request = nsm.encodeRequest(command, defaultValue(command.request));
  return [
    {
      name: `${command.name} request`,
      field: command.request,
      write: (value) => nsm.encodeRequest(command, value),
      read: (bytes) => nsm.decodeRequest(command, bytes),
      states: true,
    },
    ...Object.entries({ plain: command, ...command.of }).map(([name, form]) => ({
      name: `${command.name} ${name} response`,
      field: form.response,
      write: (value) => nsm.encodeResponse(form, request, value),
      read: (bytes) => nsm.decodeResponse(form, bytes),
      states: true,
    })),
  ];
});

/** PLDM's header has no size, but only a part of a table or a value runs to the end of the data. */
const pldmMessages = pldmCommands.flatMap((command): Message[] => {
  const request = pldm.encodeRequest(command, defaultValue(command.request));
  return [
    {
      name: `${command.name} request`,
      field: command.request,
      write: (value) => pldm.encodeRequest(command, value),
      read: (bytes) => pldm.decodeRequest(command, bytes),
      states: true,
    },
    {
      name: `${command.name} response`,
      field: command.response,
      write: (value) => pldm.encodeResponse(command, request, value),
      read: (bytes) => pldm.decodeResponse(command, bytes),
      states: !command.nextPage || command === pldmTable.getPdr,
    },
  ];
});

const { biosTables, fruTable, fileTable, versionTable } = pldmTable;
const pldmData = { pdr, ...pdrBodies, ...biosTables, fruTable, fileTable, versionTable };

/** Another protocol joins with one line. */
const tables: Record<string, Message[]> = {
  'NSM commands': nsmMessages,
  'NSM events': allEvents.map(({ name, data }) => bare(name, data)),
  'PLDM commands': pldmMessages,
  'PLDM records and tables': Object.entries(pldmData).map(([name, field]) => ({
    ...bare(name, field),
    states: true,
  })),
};
const refusals = [DeviceError, pldm.PldmError];
const forgivenShortfalls = { 'GetNetworkDeviceLogInfo plain response': 6 };

const numRuns = Number(process.env.RUNS ?? 12);

function errorOf(read) {
  try {
    read();
  } catch (error) {
    if ([DecodeError, ...refusals].some((type) => error instanceof type)) return error;
    throw error;
  }
}

const endsInOptional = ({ shape }) =>
  shape.kind === 'struct' &&
  Object.values<Field<unknown>>(shape.fields).at(-1)?.shape.kind === 'optional';

describe.each(Object.entries(tables))('%s', (_, messages) => {
  const forEach = (property) => {
    for (const message of messages) {
      expect(() => fc.assert(property(message), { numRuns }), message.name).not.toThrow();
    }
  };

  test('decoding gives back the value that was encoded', () => {
    forEach(({ field, read, write }) =>
      fc.property(arbitraryOf(field), (value) => void expect(read(write(value))).toEqual(value)),
    );
  });

  test('the default value is one of those', () => {
    for (const { name, field, read, write } of messages) {
      expect(read(write(defaultValue(field))), name).toEqual(defaultValue(field));
    }
  });

  test('a message cut short gives a typed error, unless it lost only optional fields', () => {
    forEach(({ name, field, read, write, states }) =>
      fc.property(arbitraryOf(field), fc.nat(), (value, cut) => {
        const whole = write(value);
        const lengths = [cut % whole.length, whole.length - 1].filter(
          (length) => length >= 0 && whole.length - length !== forgivenShortfalls[name],
        );
        const errors = lengths.map((length) => errorOf(() => read(whole.subarray(0, length))));
        return !states || endsInOptional(field) || errors.every((error) => error !== undefined);
      }),
    );
  });

  test('random and damaged bytes give a value or a typed error', () => {
    const noise = fc.uint8Array({ maxLength: 300, size: 'max' });
    forEach(({ field, read, write }) =>
      fc.property(arbitraryOf(field), noise, fc.nat(), (value, bytes, keep) => {
        const whole = write(value);
        errorOf(() => read(Buffer.from(bytes)));
        errorOf(() => read(Buffer.concat([whole.subarray(0, keep % (whole.length + 1)), bytes])));
      }),
    );
  });
});
