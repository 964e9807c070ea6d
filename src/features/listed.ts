import { DeviceScope } from '../daemon/device-scope';
import { Holdings } from '../daemon/scope';

/**
 * For objects that exist because a device lists them. The function returned takes the current list:
 * it builds what is new, takes back what is gone, and returns what was built for each key.
 */
export function whileListed<Key, Built>(
  scope: DeviceScope,
  build: (key: Key, scope: DeviceScope) => Built,
): (keys: readonly Key[]) => Built[] {
  const entries = new Map<Key, { holdings: Holdings; built: Built }>();

  function add(key: Key): Built {
    const holdings = new Holdings(scope.daemon, scope.holdings.rebuild);
    const built = build(key, new DeviceScope(holdings, scope.slot));
    entries.set(key, { holdings, built });
    return built;
  }

  function follow(keys: readonly Key[]): Built[] {
    for (const [key, { holdings }] of entries) {
      if (!keys.includes(key) && entries.delete(key)) holdings.release();
    }
    return keys.map((key) => entries.get(key)?.built ?? add(key));
  }

  scope.onClose(() => follow([]));
  return follow;
}
