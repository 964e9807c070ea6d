// Writes as NVIDIA's bmcweb makes them, through a status object.
import { vi } from 'vitest';
import { Variant } from './bus';

const lastWord = (name) => name.split('.').at(-1);

/** Calls a method that returns a status object, and resolves to the final status: `Success`, say. */
export async function callAsync(client, path, name, method, signature = '', body = []) {
  const [object] = await client.call(path, name, method, signature, body);
  const finished = async () => {
    const status = lastWord(await client.get(object, 'com.nvidia.Async.Status', 'Status'));
    return status !== 'InProgress' && status;
  };
  return vi.waitUntil(finished, { timeout: 20_000, interval: 5 });
}

export function setAsync(client, path, name, property, type, value) {
  const body = [name.replace(/^~/, 'xyz.openbmc_project.'), property, new Variant(type, value)];
  return callAsync(client, path, 'com.nvidia.Async.Set', 'Set', 'ssv', body);
}

/** `Properties.Set`, with its outcome in the words of a status object. */
export const setPlain = (client, path, name, property, type, value) =>
  client.set(path, name, property, type, value).then(
    () => 'Success',
    (error) => lastWord(error.name),
  );
