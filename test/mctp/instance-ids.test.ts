import fc from 'fast-check';
import { expect, test } from 'vitest';
import { daemonIds, InstanceIds, toolIds } from '../../src/mctp/instance-ids';

const cycle = (ids, count, now = 0) => Array.from({ length: count }, () => ids.take(now));

test('the tools and the daemon share the 32 ids between them, and each uses all of its own', () => {
  const all = [toolIds, daemonIds].flatMap((range) => cycle(new InstanceIds(range), range.count));
  expect(all.sort((a, b) => a - b)).toEqual([...Array(32).keys()]);
});

test('an unanswered id is passed over for 30 s, or until it is released', () => {
  const ids = new InstanceIds(toolIds);
  ids.holdBack(3, 0);
  ids.holdBack(4, 0);
  ids.release(4);
  expect(new Set(cycle(ids, 16, 29_999))).toEqual(new Set([0, 1, 2, 4, 5, 6, 7]));
  expect(cycle(ids, 8, 30_000)).toContain(3);
});

test('an id is never used twice running, and a held one only when it is the oldest', () => {
  const steps = fc.array(fc.tuple(fc.integer({ min: 1, max: 3000 }), fc.nat(3)), { size: 'large' });
  fc.assert(
    fc.property(fc.constantFrom(toolIds, daemonIds), steps, (range, history) => {
      const ids = new InstanceIds(range);
      const heldUntil = new Map();
      let [now, last] = [0, undefined];
      for (const [wait, isLost] of history) {
        const id = ids.take((now += wait));
        const others = [...Array(range.count).keys()]
          .map((index) => range.first + index)
          .filter((other) => other !== last);
        const freeAt = (other) => Math.max(heldUntil.get(other) ?? 0, now);
        expect(others).toContain(id);
        expect(freeAt(id)).toBe(Math.min(...others.map(freeAt)));
        if (isLost) {
          ids.holdBack(id, now);
          heldUntil.set(id, now + 30_000);
        }
        last = id;
      }
    }),
    { numRuns: 10 },
  );
});
