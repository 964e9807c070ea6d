import { expect, test } from 'vitest';
import { PeerTags } from '../../src/mctp/kernel/tags';
import { FakeClock } from '../support/clock';

function setUp() {
  const clock = new FakeClock();
  const kernel = { reserved: 0 };
  const tags = new PeerTags(clock, () => {
    kernel.reserved++;
    return { tag: 0x19, release: () => kernel.reserved-- };
  });
  return { clock, kernel, tags };
}

test('a silent peer gets one reserved tag, which goes back when it has been well for 6 s', async () => {
  const { clock, kernel, tags } = setUp();
  expect([tags.forRequest(), tags.forRequest(), tags.forRequest()]).toEqual([8, 0x19, 0x19]);
  for (const expected of [0x19, 0x19, 0x19, 8, 8]) {
    await clock.advance(2000);
    tags.answered();
    expect(tags.forRequest()).toBe(expected);
  }
  expect(kernel.reserved).toBe(0);
});

test('a reserved tag that is not used goes back', async () => {
  const { clock, kernel, tags } = setUp();
  tags.forRequest();
  tags.forRequest();
  expect(kernel.reserved).toBe(1);
  await clock.advance(6000);
  expect(kernel.reserved).toBe(0);
});
