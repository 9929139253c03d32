export { createClient } from "./client.js";
export { defineSlot } from "./slot.js";
export type { Client, Offer, Options, RecommendRequest } from "./types.js";
