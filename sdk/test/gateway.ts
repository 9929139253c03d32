import { afterEach, beforeEach, vi } from "vitest";
import { type Offer, type Options, createClient } from "../src/index.js";

interface Sent {
  path: string;
  token?: string;
  keepalive?: boolean;
  at: number;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- each route has its own body
  body: any;
}

beforeEach(() => {
  vi.useFakeTimers({ now: 0 });
  vi.spyOn(console, "error").mockImplementation(() => {});
});

afterEach(() => {
  vi.clearAllTimers();
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

export const offer = { recommendationId: "R1", rank: 1, impressionRecorded: false } as Offer;

export const reply = (status: number, body: unknown = {}, headers = {}) =>
  ({ ok: status < 300, status, headers: new Headers(headers), json: async () => body }) as Response;

export const recommendation = (...decisions: object[]) => reply(200, { recommendationId: "R1", decisions });

/** A client whose requests get the given replies in turn, and success from then on. An error stands for the network's. */
export function connect(replies: (Response | Error | Promise<Response>)[] = [], options: Partial<Options> = {}) {
  const sent: Sent[] = [];
  vi.stubGlobal("fetch", async (url: string, { headers, body, keepalive }: RequestInit) => {
    const token = (headers as Record<string, string>)["X-Customer-Token"];
    const path = url.replace("http://127.0.0.1/api/v1/", "");
    sent.push({ path, token, keepalive, at: Date.now(), body: JSON.parse(body as string) });
    const next = replies.shift() ?? reply(200);
    if (next instanceof Error) throw next;
    return next;
  });
  return { sent, client: createClient({ url: "http://127.0.0.1/", key: "nbk_test", ...options }) };
}
