export interface Options {
  /** The gateway's address, such as `https://nextbest.example`. */
  url: string;
  /** A browser key. */
  key: string;
  /** The customer token of a visitor who is signed in already. */
  token?: string;
  /** Whether the anonymous id may be stored. Without it, what the visitor chose on an earlier page holds. */
  consent?: boolean;
  /** How many milliseconds to wait for offers. */
  timeout?: number;
}

export interface RecommendRequest {
  channel: string;
  placements?: string[];
  limit?: number;
  context?: Record<string, unknown>;
}

export interface Offer {
  recommendationId: string;
  rank: number;
  offerId: string;
  offerName: string;
  creativeId: string;
  channelId: string;
  placementId?: string | null;
  placementName?: string | null;
  /** With "html" the strings are markup in which the profile's values are escaped. With "text" nothing is escaped. */
  contentFormat: "html" | "text";
  content: Record<string, unknown>;
  /** True on an implicit channel, where the decision itself counted as the impression. */
  impressionRecorded: boolean;
}

export interface Client {
  /** Never rejects: there are no offers when Nextbest is slow, is down or refuses. */
  recommend(request: RecommendRequest): Promise<Offer[]>;
  impression(offer: Offer): void;
  /** Also reports the impression, if that has not happened yet. */
  click(offer: Offer): void;
  /** Also reports the impression, if that has not happened yet. */
  dismiss(offer: Offer): void;
  /** Reports the impression once the element has been seen. Returns a function that stops observing. */
  observe(element: Element, offer: Offer): () => void;
  track(eventType: string, properties?: Record<string, unknown>): void;
  /** The id that the site's server merges into the customer at sign-in. */
  anonymousId(): string;
  /** Acts for the token's customer from now on. */
  identify(customerToken: string): void;
  /** Drops the token, and starts again as a new visitor. */
  signOut(): void;
  /** Calls the listener when the offers on the page have become someone else's. Returns a function that unsubscribes. */
  onIdentityChange(listener: () => void): () => void;
  /** Stores the anonymous id, or removes it. */
  consent(given: boolean): void;
  /** Sends what is queued. Resolves when each request has been answered or has failed. */
  flush(): Promise<void>;
}

/** Whom a request is about. It has exactly one of the two. */
export interface Subject {
  anonymousId?: string;
  token?: string;
}
