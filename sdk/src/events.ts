import { type Post, byteLength } from "./http.js";
import { randomId } from "./ids.js";
import { logError } from "./log.js";
import { createQueue } from "./queue.js";
import type { Subject } from "./types.js";

const BATCH_DELAY_MS = 1000;
const MAX_BATCH_EVENTS = 100;
// Far below the API's limit, so that a full batch can still be sent as the page closes.
const MAX_BATCH_BYTES = 40_000;

interface QueuedEvent {
  /** Serialised at once, so that later changes to the caller's properties do not reach it. */
  json: string;
  token?: string;
  attempts: number;
}

/** A request has one token, so a batch also ends where the visitor signed in or out. */
function toBatches(events: QueuedEvent[]): QueuedEvent[][] {
  const batches: QueuedEvent[][] = [];
  let bytes = 0;
  for (const event of events) {
    const batch = batches.at(-1);
    const size = byteLength(event.json);
    if (batch && batch[0]?.token === event.token && batch.length < MAX_BATCH_EVENTS && bytes + size < MAX_BATCH_BYTES) {
      batch.push(event);
      bytes += size;
    } else {
      batches.push([event]);
      bytes = size;
    }
  }
  return batches;
}

export function createEvents(post: Post) {
  const queue = createQueue(toBatches, async (batch) => {
    // The server corrects a wrong clock by this, so each attempt has its own.
    const sentAt = new Date();
    const events = batch.map(({ json }) => ({ ...JSON.parse(json), sentAt }));
    const reply = await post<{ errors?: { error: unknown }[] }>("events", events, batch[0]?.token);
    reply.body?.errors?.forEach(({ error }) => logError(error));
    return reply;
  });

  function track({ anonymousId, token }: Subject, eventType: string, properties = {}): void {
    const event = { eventType, anonymousId, properties, timestamp: new Date(), idempotencyKey: randomId() };
    queue.add({ json: JSON.stringify(event), token, attempts: 0 }, BATCH_DELAY_MS);
  }

  return { track, flush: queue.flush };
}
