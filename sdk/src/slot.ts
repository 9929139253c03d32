import { createBatcher } from "./batcher.js";
import { logError } from "./log.js";
import type { Client } from "./types.js";
import { createView } from "./view.js";

export const SLOT_TAG = "nextbest-slot";

/** An async script may run before the parser has reached the page's last slot. */
function documentParsed(): Promise<unknown> {
  return new Promise((resolve) => {
    if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", resolve);
    else resolve(undefined);
  });
}

/** Defines `<nextbest-slot>`. It does nothing on a server, or if the element is defined already. */
export function defineSlot(client: Client): void {
  if (typeof customElements === "undefined" || customElements.get(SLOT_TAG)) return;
  const ask = createBatcher(client.recommend, documentParsed());
  const connected = new Set<Slot>();
  let identityChanges = 0;

  class Slot extends HTMLElement {
    static observedAttributes = ["channel", "placement"];
    readonly #view = createView(this, client);
    /** The latest request. A slot that is only moved in the page keeps its offers, because the key is the same. */
    #request?: { key: string; answered?: boolean };

    connectedCallback(): void {
      connected.add(this);
      this.#update();
    }

    disconnectedCallback(): void {
      connected.delete(this);
      if (!this.#request?.answered) this.#request = undefined;
    }

    attributeChangedCallback(): void {
      if (connected.has(this)) this.#update();
    }

    #update(): void {
      const channel = this.getAttribute("channel");
      const placement = this.getAttribute("placement") ?? "";
      const request = { key: JSON.stringify([channel, placement, identityChanges]), answered: false };
      if (request.key === this.#request?.key) return;
      this.#request = request;
      this.#view.showLoading();
      if (!channel) {
        this.#view.showOffers([]);
        return logError(`A ${SLOT_TAG} needs a channel.`);
      }
      const isCurrent = () => this.#request === request;
      ask({
        channel,
        placement,
        isCurrent,
        answer: (offers) => {
          request.answered = true;
          if (isCurrent()) this.#view.showOffers(offers);
        },
      });
    }
  }

  client.onIdentityChange(() => {
    identityChanges++;
    connected.forEach((slot) => slot.connectedCallback());
  });
  customElements.define(SLOT_TAG, Slot);
}
