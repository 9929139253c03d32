import { expect, test, vi } from "vitest";
import { connect, offer, recommendation, reply } from "./gateway.js";

const website = { channel: "Website" };

test("a click is sent at once, brings its impression along, and counts once", async () => {
  const { client, sent } = connect();
  client.click(offer);
  expect(sent).toMatchObject(["impression", "click"].map((outcome) => ({ keepalive: true, body: { outcome } })));

  client.click({ ...offer });
  client.impression(offer);
  await vi.runAllTimersAsync();
  expect(sent).toHaveLength(2);
});

test("an impression that the decision recorded is not reported", async () => {
  const { client, sent } = connect();
  client.impression({ ...offer, impressionRecorded: true });
  client.dismiss({ ...offer, impressionRecorded: true });
  await vi.runAllTimersAsync();

  expect(sent.map(({ body }) => body.outcome)).toEqual(["dismiss"]);
});

test.each([
  [201, 1],
  [403, 2],
])("a visitor's offer is reported with the token after sign-in, and as before if refused (%d)", async (status, n) => {
  const { client, sent } = connect([recommendation(offer), reply(status)]);
  const [shown] = await client.recommend(website);
  client.identify("T1");
  client.impression(shown);
  await vi.runAllTimersAsync();

  const attempts = [
    ["T1", undefined],
    [undefined, client.anonymousId()],
  ];
  expect(sent.slice(1).map(({ token, body }) => [token, body.anonymousId])).toEqual(attempts.slice(0, n));
  expect(console.error).not.toHaveBeenCalled();
});

test("the first decision after sign-in waits for what was queued", async () => {
  const slowly = new Promise<Response>((resolve) => setTimeout(resolve, 300, reply(202)));
  const { client, sent } = connect([slowly]);
  client.track("viewed");
  client.identify("T1");
  void client.recommend(website);
  await vi.runAllTimersAsync();

  expect(sent).toMatchObject([{ path: "events" }, { path: "recommend", token: "T1", at: 300 }]);
});

test("offers that arrive after a sign-out are dropped", async () => {
  const slowly = new Promise<Response>((resolve) => setTimeout(resolve, 300, recommendation(offer)));
  const { client } = connect([slowly], { token: "T1" });
  const offers = client.recommend(website);
  await vi.advanceTimersByTimeAsync(100);
  client.signOut();
  await vi.runAllTimersAsync();

  expect(await offers).toEqual([]);
});

test("an offer whose content failed is left out", async () => {
  const { client } = connect([recommendation({ rank: 1, contentError: "Division by zero." }, { rank: 2 })]);

  expect(await client.recommend(website)).toEqual([{ recommendationId: "R1", rank: 2 }]);
});

test.each([new TypeError("offline"), reply(500), reply(400)])("a failure gives no offers (%#)", async (failure) => {
  expect(await connect([failure]).client.recommend(website)).toEqual([]);
});
