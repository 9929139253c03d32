import { drawCard } from "./card.js";
import { element } from "./dom.js";
import { logError } from "./log.js";
import { addStyles } from "./styles.js";
import type { Client, Offer } from "./types.js";

const MIDDLE_BUTTON = 1;

function onLinkFollowed(card: HTMLElement, listener: () => void): void {
  const handle = ({ target, button }: MouseEvent) => {
    if (button <= MIDDLE_BUTTON && (target as Element).closest("a[href]")) listener();
  };
  card.addEventListener("click", handle);
  card.addEventListener("auxclick", handle);
}

/** What a slot shows. Offers go into a shadow tree, so the slot's own content stays as its page or framework made it. */
export function createView(host: HTMLElement, client: Client) {
  const root = host.attachShadow({ mode: "open" });
  const stopObserving: (() => void)[] = [];
  addStyles(root);

  function show(state: "loading" | "offer" | "fallback", nodes = [element("slot", {})]): void {
    root.replaceChildren(...nodes);
    host.dataset.state = state;
  }

  function dismiss(card: HTMLElement, offer: Offer): void {
    client.dismiss(offer);
    card.remove();
    if (!root.firstChild) show("fallback");
    // The focus was on the button, and would otherwise fall back to the top of the page.
    host.tabIndex = -1;
    host.focus({ preventScroll: true });
  }

  function addDismissButton(card: HTMLElement, offer: Offer): void {
    const label = host.getAttribute("dismiss-label");
    if (!label) return;
    const button = element("button", { part: "dismiss", type: "button" }, [label]);
    button.addEventListener("click", () => dismiss(card, offer));
    card.append(button);
  }

  function draw(offer: Offer): HTMLElement[] {
    const card = drawCard(offer, host.getAttribute("heading-level") ?? "2");
    if (!card) {
      logError(`The creative of "${offer.offerName}" has nothing that a slot can draw.`);
      return [];
    }
    addDismissButton(card, offer);
    onLinkFollowed(card, () => client.click(offer));
    stopObserving.push(client.observe(card, offer));
    return [card];
  }

  return {
    showLoading(): void {
      stopObserving.splice(0).forEach((stop) => stop());
      show("loading");
    },
    showOffers(offers: Offer[]): void {
      show("fallback");
      const cards = offers.flatMap(draw);
      if (cards.length) show("offer", cards);
    },
  };
}
