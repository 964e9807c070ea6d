import { closeSync, readdirSync, readFileSync, readlinkSync, writeSync } from 'node:fs';
import { expect, test } from 'vitest';
import { dbusInterface } from '../../src/dbus/schema';
import { addon } from '../../src/system/addon';
import { serveEachTest, service, turn } from './served';

const files = dbusInterface('a.Files', { Fd: 'h' }, { Shout: 'h->h', Keep: 'h->', Many: '->ah' });
const it = serveEachTest();

function fileOf(text) {
  const fd = addon().createMemfd('counted');
  writeSync(fd, text);
  return fd;
}
const textOf = (fd) => readFileSync(`/proc/self/fd/${fd}`, 'utf8');
function take(fd) {
  const text = textOf(fd);
  closeSync(fd);
  return text;
}
function openFiles() {
  return readdirSync('/proc/self/fd').filter((fd) => {
    try {
      return readlinkSync(`/proc/self/fd/${fd}`).includes('memfd:counted');
    } catch {
      return false;
    }
  }).length;
}

/** The sender may close its descriptor as soon as the call has been made. */
function callWithFile(text, member, { signature = 'h', rest = [], ...others } = {}) {
  const fd = fileOf(text);
  const request = { destination: service, path: '/a', interface: files.name, member, signature };
  const reply = it.peer.call({ ...request, body: [fd, ...rest], ...others });
  closeSync(fd);
  return reply;
}

test('descriptors pass both ways, stay with their own call, and are all closed', async () => {
  it.store.add('/a', files).onCall('Shout', async ([fd], call) => {
    await turn();
    return call.closeAfterReply(fileOf(textOf(fd).toUpperCase()));
  });
  const words = Array.from({ length: 100 }, (_, index) => `word${index}`);
  const replies = await Promise.all(words.map((word) => callWithFile(word, 'Shout')));
  expect(replies.map(([fd]) => take(fd))).toEqual(words.map((word) => word.toUpperCase()));
  expect(openFiles()).toBe(0);
});

test('a handler can keep one', async () => {
  let kept;
  it.store.add('/a', files).onCall('Keep', ([fd], call) => void (kept = call.keep(fd)));
  await callWithFile('mine', 'Keep');
  expect(take(kept)).toBe('mine');
});

test('those of refused calls are closed, and do not reach the next call', async () => {
  it.store.add('/a', files).onCall('Shout', ([fd]) => fd);
  const outcomes = await Promise.allSettled([
    callWithFile('1', 'Unknown'),
    callWithFile('2', 'Shout', { path: '/none' }),
    callWithFile('3', 'Shout', { signature: 'hay', rest: [new Uint8Array(2 ** 20)] }),
    callWithFile('4', 'Shout', { signature: 'hy', rest: [1] }),
    callWithFile('5', 'Shout'),
  ]);
  expect(
    outcomes.map(({ reason, value }) => reason?.name.split('.').at(-1) ?? take(value[0])),
  ).toEqual(['UnknownMethod', 'UnknownObject', 'LimitsExceeded', 'InvalidArgs', '5']);
  expect(openFiles()).toBe(0);
});

test('a reply with a closed descriptor, or with too many, becomes an error', async () => {
  const many = Array.from({ length: 17 }, () => fileOf(''));
  const answers = [many, [many[0], 2 ** 30]];
  it.store.add('/a', files).onCall('Many', () => answers.shift());
  await expect(it.client.call('/a', files.name, 'Many')).rejects.toThrow('16 descriptors');
  await expect(it.client.call('/a', files.name, 'Many')).rejects.toThrow(/EBADF|Bad file/i);
  many.forEach((fd) => closeSync(fd));
  expect(openFiles()).toBe(0);
});

test('a property gives its descriptor only to a client that names its interface', async () => {
  const added = await it.client.recordSignals('InterfacesAdded');
  const row = it.store.add('/a', files);
  await expect.poll(() => added.map(({ body }) => body)).toEqual([['/a', { [files.name]: {} }]]);
  await it.signals();
  row.set('Fd', fileOf('content'));
  expect(await it.signals()).toEqual([]);

  const call = async (member, ...body) => {
    const request = { path: '/a', interface: 'org.freedesktop.DBus.Properties', member, body };
    const signature = 's'.repeat(body.length);
    return (await it.peer.call({ ...request, destination: service, signature }))[0];
  };
  expect(take((await call('Get', files.name, 'Fd')).value)).toBe('content');
  expect(take((await call('GetAll', files.name)).Fd.value)).toBe('content');
  expect(await it.client.getAll('/a', '')).toEqual({});
  expect(await it.client.managedValues('/')).toEqual({ '/a': { [files.name]: {} } });
  closeSync(row.get('Fd'));
  expect(openFiles()).toBe(0);
});
