import { createEvents } from "./events.js";
import { createPost, logRefusal } from "./http.js";
import { type Outcome, createOutcomes } from "./outcomes.js";
import type { Client, Offer, Options, RecommendRequest, Subject } from "./types.js";
import { whenSeen } from "./visibility.js";
import { createVisitor } from "./visitor.js";

const DEFAULT_TIMEOUT_MS = 2000;

interface Recommendation {
  recommendationId: string;
  decisions?: (Omit<Offer, "recommendationId"> & { contentError?: string | null })[];
}

/** Phones often end a hidden page without a `pagehide`, so both events count. */
function whenLeaving(listener: () => void): void {
  if (typeof document === "undefined") return;
  addEventListener("pagehide", listener);
  document.addEventListener("visibilitychange", () => document.hidden && listener());
}

/** A client stands for one visitor. */
export function createClient(options: Options): Client {
  const timeoutMs = options.timeout || DEFAULT_TIMEOUT_MS;
  let token = options.token;
  let identityChanges = 0;
  let flushed: Promise<unknown> | undefined;
  const post = createPost(options.url, options.key);
  const visitor = createVisitor();
  const events = createEvents(post);
  const outcomes = createOutcomes(post, () => token);
  const subjectsByRecommendation = new Map<string, Subject>();
  const identity = new EventTarget();

  const subject = (): Subject => (token ? { token } : { anonymousId: visitor.id() });

  const reporter = (outcome: Outcome) => (offer: Offer) =>
    outcomes.report(offer, outcome, subjectsByRecommendation.get(offer.recommendationId) ?? subject());

  async function flush(): Promise<void> {
    await Promise.all([outcomes.flush(), events.flush()]);
  }

  async function recommend(request: RecommendRequest): Promise<Offer[]> {
    await flushed;
    const changesBefore = identityChanges;
    const asker = subject();
    const body = { ...request, anonymousId: asker.anonymousId };
    const reply = await post<Recommendation>("recommend", body, asker.token, timeoutMs);
    logRefusal(reply);
    // An answer that arrives after a sign-out must not be shown to the next person.
    if (!reply.body || identityChanges !== changesBefore) return [];
    const { recommendationId, decisions = [] } = reply.body;
    subjectsByRecommendation.set(recommendationId, asker);
    return decisions.filter((offer) => !offer.contentError).map((offer) => ({ ...offer, recommendationId }));
  }

  function changeIdentity(newToken?: string): void {
    token = newToken;
    identityChanges++;
    // The next decision should know what has just happened, but not wait long for it.
    flushed = Promise.race([flush(), new Promise((resolve) => setTimeout(resolve, timeoutMs))]);
    identity.dispatchEvent(new Event("change"));
  }

  if (options.consent !== undefined) visitor.consent(options.consent);
  whenLeaving(flush);

  return {
    recommend,
    impression: reporter("impression"),
    click: reporter("click"),
    dismiss: reporter("dismiss"),
    observe: (element, offer) => whenSeen(element, () => reporter("impression")(offer)),
    track: (eventType, properties) => events.track(subject(), eventType, properties),
    anonymousId: visitor.id,
    identify(customerToken) {
      if (customerToken !== token) changeIdentity(customerToken);
    },
    signOut() {
      visitor.renew();
      changeIdentity();
    },
    onIdentityChange(listener) {
      identity.addEventListener("change", listener);
      return () => identity.removeEventListener("change", listener);
    },
    consent: visitor.consent,
    flush,
  };
}
