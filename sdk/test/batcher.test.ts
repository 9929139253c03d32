import { expect, test, vi } from "vitest";
import { createBatcher } from "../src/batcher.js";
import { connect, recommendation } from "./gateway.js";

/** Asks for the slots at once, and gives the requests with the ranks that each slot got. */
async function fill(slots: { channel?: string; placement?: string; gone?: boolean }[], ...replies: Response[]) {
  const { client, sent } = connect(replies);
  const ask = createBatcher(client.recommend, Promise.resolve());
  const ranks: number[][] = [];
  slots.forEach(({ channel = "Website", placement = "", gone }, index) =>
    ask({ channel, placement, isCurrent: () => !gone, answer: (offers) => (ranks[index] = offers.map((o) => o.rank)) }),
  );
  await vi.runAllTimersAsync();
  return { requests: sent.map(({ body }) => body), ranks };
}

test("a slot gets all the offers of its placement, which is asked for once", async () => {
  const offers = ["hero", "side", "side"].map((placementName, index) => ({ placementName, rank: index + 1 }));
  const slots = [{ placement: "hero" }, { placement: "side" }, { placement: "hero" }, { placement: "x", gone: true }];
  const { requests, ranks } = await fill(slots, recommendation(...offers));

  expect(requests).toMatchObject([{ placements: ["hero", "side"] }]);
  expect(ranks).toEqual([[1], [2, 3], [1]]);
});

test("slots without a placement get one offer each", async () => {
  const { requests, ranks } = await fill([{}, {}, {}], recommendation({ rank: 1 }, { rank: 2 }));

  expect(requests).toMatchObject([{ limit: 3 }]);
  expect(ranks).toEqual([[1], [2], []]);
});

test("a request has one channel and at most 20 placements", async () => {
  const many = Array.from({ length: 21 }, (_, n) => ({ placement: `P${n}` }));
  const { requests } = await fill([...many, { channel: "App", placement: "P0" }]);

  expect(requests.map(({ channel, placements }) => `${channel} ${placements.length}`)).toEqual([
    "Website 20",
    "Website 1",
    "App 1",
  ]);
});
