import type { Post, Reply } from "./http.js";
import { createQueue } from "./queue.js";
import type { Offer, Subject } from "./types.js";

export type Outcome = "impression" | "click" | "dismiss";

interface QueuedOutcome {
  body: { recommendationId: string; rank: number; outcome: Outcome };
  decidedFor: Subject;
  attempts: number;
}

export function createOutcomes(post: Post, currentToken: () => string | undefined) {
  const reported = new Set<string>();

  /** A merge makes earlier decisions the customer's. Only the server knows of it, and says 403 if there was none. */
  async function send({ body, decidedFor }: QueuedOutcome): Promise<Reply> {
    const token = currentToken();
    if (token && token !== decidedFor.token) {
      const reply = await post("respond", body, token);
      if (reply.status !== 403) return reply;
    }
    return post("respond", { ...body, anonymousId: decidedFor.anonymousId }, decidedFor.token);
  }

  // Browsers have no bulk route, so each outcome is a batch of its own.
  const queue = createQueue<QueuedOutcome>(
    (outcomes) => outcomes.map((outcome) => [outcome]),
    ([outcome]) => send(outcome as QueuedOutcome),
  );

  function addOnce({ recommendationId, rank }: Offer, outcome: Outcome, decidedFor: Subject): void {
    const key = [recommendationId, rank, outcome].join();
    if (reported.has(key)) return;
    reported.add(key);
    queue.add({ body: { recommendationId, rank, outcome }, decidedFor, attempts: 0 }, 0);
  }

  function report(offer: Offer, outcome: Outcome, decidedFor: Subject): void {
    // Whoever acts on an offer has seen it, however briefly.
    if (!offer.impressionRecorded) addOnce(offer, "impression", decidedFor);
    if (outcome === "impression") return;
    addOnce(offer, outcome, decidedFor);
    // A click is usually the last thing that happens on a page.
    void queue.flush();
  }

  return { report, flush: queue.flush };
}
