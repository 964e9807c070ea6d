// A client of a running bmcweb. docs/redfish.md explains the variables.
import { appendFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { Readable } from 'node:stream';
import { startJournal } from '../support/journal';

export const url = process.env.NSMD_BMCWEB_URL;

export function setting(name) {
  const value = process.env[`NSMD_BMCWEB_${name}`];
  if (!value) throw new Error(`NSMD_BMCWEB_URL needs NSMD_BMCWEB_${name}: see docs/redfish.md`);
  return value;
}

/** Plays the system logger, which fills bmcweb's event log from the journal. */
export function startSystemLogger() {
  const file = setting('LOG');
  return startJournal(({ REDFISH_MESSAGE_ID: id, REDFISH_MESSAGE_ARGS: args }) => {
    const time = new Date().toISOString().replace('Z', '000+00:00');
    appendFileSync(file, `${time} ${id},${args}\n`);
  });
}

const linksIn = (body) =>
  Array.from(
    JSON.stringify(body).matchAll(/"(?:@odata\.id|DataSourceUri)":"([^"#]+)/g),
    (m) => m[1],
  );

/** Paths may be relative to /redfish/v1. */
export async function logIn() {
  const headers = { 'Content-Type': 'application/json' };
  const send = (method, path, body?, options = {}) =>
    fetch(new URL(path, new URL('/redfish/v1/', url)), {
      method,
      headers,
      body: JSON.stringify(body),
      ...options,
    });
  const request = async (...parts) => {
    const response = await send(...parts);
    return { status: response.status, body: await response.json().catch(() => ({})) };
  };
  const get = async (path) => (await request('GET', path)).body;

  const [UserName, Password] = setting('LOGIN').split(/:(.*)/);
  const session = await send('POST', 'SessionService/Sessions', { UserName, Password });
  if (!session.ok) throw new Error(`bmcweb refused NSMD_BMCWEB_LOGIN with ${session.status}`);
  headers['X-Auth-Token'] = session.headers.get('X-Auth-Token');

  return {
    get,
    patch: (path, body) => request('PATCH', path, body),
    logOut: () => request('DELETE', session.headers.get('Location')),
    /** The ids in a collection. */
    members: async (path) =>
      (await get(path)).Members?.map((member) => member['@odata.id'].split('/').at(-1)),
    /** Path → `{ status, body }` for all that the roots lead to, as far as `follows` allows. */
    async crawl(roots, follows) {
      const pages = {};
      const paths = new Set<string>(roots.map((root) => `/redfish/v1/${root}`));
      for (const path of paths) {
        pages[path] = await request('GET', path);
        for (const link of linksIn(pages[path].body).filter(follows)) paths.add(link);
      }
      return pages;
    },
    /** Opens the SSE stream. `events` fills until `close()`. */
    async listen() {
      const abort = new AbortController();
      const response = await send('GET', 'EventService/SSE', undefined, {
        headers: { ...headers, Accept: 'text/event-stream' },
        signal: abort.signal,
      });
      const events = [];
      let data = '';
      createInterface({ input: Readable.fromWeb(response.body) })
        .on('error', () => {})
        .on('line', (line) => {
          if (line.startsWith('data:')) data += line.slice('data:'.length);
          if (line !== '' || data === '') return;
          events.push(...JSON.parse(data).Events);
          data = '';
        });
      return { events, close: () => abort.abort() };
    },
  };
}
