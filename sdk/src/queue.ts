import { type Reply, isTransient, logRefusal } from "./http.js";

export const MAX_QUEUED = 500;
export const MAX_ATTEMPTS = 10;
const FIRST_BACKOFF_MS = 1000;
const MAX_BACKOFF_MS = 60_000;

export interface Queue<Item> {
  /** The item is sent within the delay, unless the queue is backing off. */
  add(item: Item, delayMs: number): void;
  /** Sends at once, because the page may be about to close. Only a Retry-After holds it back. */
  flush(): Promise<unknown>;
}

/** The jitter keeps the visitors of a site from all coming back at the same moment. */
function backoffMs(attempt: number): number {
  return (Math.min(FIRST_BACKOFF_MS * 2 ** (attempt - 1), MAX_BACKOFF_MS) * (1 + Math.random())) / 2;
}

/** A bounded queue in memory, which sends its items in batches and retries those that may yet succeed. */
export function createQueue<Item extends { attempts: number }>(
  toBatches: (items: Item[]) => Item[][],
  send: (batch: Item[]) => Promise<Reply>,
): Queue<Item> {
  let waiting: Item[] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;
  let pausedUntil = 0;
  const inFlight = new Set<Promise<unknown>>();

  function keep(items: Item[], delayMs: number): void {
    waiting = items.slice(-MAX_QUEUED);
    timer ??= setTimeout(flush, Math.max(pausedUntil - Date.now(), 0) + delayMs);
  }

  function cancelTimer(): void {
    clearTimeout(timer);
    timer = undefined;
  }

  async function deliver(batch: Item[]): Promise<void> {
    const reply = await send(batch);
    if (!isTransient(reply)) return logRefusal(reply);
    pausedUntil = Math.max(pausedUntil, Date.now() + (reply.retryAfterMs ?? 0));
    const again = batch.filter((item) => ++item.attempts < MAX_ATTEMPTS);
    if (!again[0]) return;
    cancelTimer();
    keep([...again, ...waiting], backoffMs(again[0].attempts));
  }

  function flush(): Promise<unknown> {
    cancelTimer();
    if (Date.now() < pausedUntil) {
      keep(waiting, backoffMs(1));
    } else {
      for (const batch of toBatches(waiting.splice(0))) {
        const delivery = deliver(batch).finally(() => inFlight.delete(delivery));
        inFlight.add(delivery);
      }
    }
    return Promise.all(inFlight);
  }

  return { add: (item, delayMs) => keep([...waiting, item], delayMs), flush };
}
