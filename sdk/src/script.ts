// The entry point of the script that the gateway serves. It takes its options from its own tag.
import { createClient } from "./client.js";
import { logError } from "./log.js";
import { SLOT_TAG, defineSlot } from "./slot.js";
import type { Client } from "./types.js";

type Callback = (client: Client) => void;

declare global {
  interface Window {
    /** Until the script has loaded, a page may keep an array of callbacks here. `push` works before and after. */
    nextbest?: Callback[] | (Client & { push(callback: Callback): void });
  }
}

function start({ src, dataset: { key, token, consent, timeout } }: HTMLScriptElement): void {
  if (!key) return logError("The script needs a data-key.");
  const client = createClient({
    url: new URL("..", src).href,
    key,
    token,
    consent: consent ? consent === "true" : undefined,
    timeout: Number(timeout),
  });

  function push(callback: Callback): void {
    try {
      callback(client);
    } catch (error) {
      logError(error);
    }
  }

  const early = window.nextbest;
  window.nextbest = { ...client, push };
  // These run first, so that the slots' first request has the token and the consent that they give.
  if (Array.isArray(early)) early.forEach(push);
  defineSlot(client);
}

// A tag manager may add the script a second time.
if (!customElements.get(SLOT_TAG)) start(document.currentScript as HTMLScriptElement);
