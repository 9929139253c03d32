import type { Client, Offer } from "./types.js";

// Long enough for a framework to finish one render, and too short to notice.
const BATCH_DELAY_MS = 10;
const MAX_PLACEMENTS = 20;
const MAX_OFFERS = 50;

/** What one slot asks for. */
export interface Ask {
  channel: string;
  /** Empty for the best offer of the whole channel. */
  placement: string;
  /** False once the slot has gone, or has asked for something else. */
  isCurrent(): boolean;
  answer(offers: Offer[]): void;
}

type Recommend = Client["recommend"];

const isFor = (offer: Offer, placement: string) => offer.placementName === placement || offer.placementId === placement;

async function askForPlacements(recommend: Recommend, channel: string, placements: string[], asks: Ask[]) {
  const offers = await recommend({ channel, placements, limit: MAX_OFFERS });
  for (const { placement, answer } of asks) {
    if (placements.includes(placement)) answer(offers.filter((offer) => isFor(offer, placement)));
  }
}

async function askForBest(recommend: Recommend, channel: string, asks: Ask[]) {
  const offers = await recommend({ channel, limit: Math.min(asks.length, MAX_OFFERS) });
  asks.forEach(({ answer }, index) => answer(offers.slice(index, index + 1)));
}

/** The API fills either placements or a plain ranking, so a page that has both kinds of slot needs two requests. */
function askChannel(recommend: Recommend, channel: string, asks: Ask[]): void {
  const placements = [...new Set(asks.map((ask) => ask.placement))].filter(Boolean);
  while (placements.length) void askForPlacements(recommend, channel, placements.splice(0, MAX_PLACEMENTS), asks);
  const unplaced = asks.filter((ask) => !ask.placement);
  if (unplaced.length) void askForBest(recommend, channel, unplaced);
}

/** Collects what slots ask for at about the same time, but not before `ready`, into one request for each channel. */
export function createBatcher(recommend: Recommend, ready: Promise<unknown>): (ask: Ask) => void {
  const pending: Ask[] = [];

  function send(): void {
    const asks = pending.splice(0).filter((ask) => ask.isCurrent());
    for (const channel of new Set(asks.map((ask) => ask.channel))) {
      const ofChannel = asks.filter((ask) => ask.channel === channel);
      askChannel(recommend, channel, ofChannel);
    }
  }

  return (ask) => {
    if (pending.push(ask) === 1) void ready.then(() => setTimeout(send, BATCH_DELAY_MS));
  };
}
