import { type Child, element } from "./dom.js";
import { safeUrl } from "./links.js";
import { sanitize, textOf } from "./markup.js";
import type { Offer } from "./types.js";

function field({ content }: Offer, name: string): string {
  const value = content[name];
  return typeof value === "string" || typeof value === "number" ? String(value).trim() : "";
}

function part(offer: Offer, name: string, tag: string, attributes: Record<string, string>): HTMLElement | undefined {
  const text = field(offer, name);
  if (!text) return undefined;
  const children: Child[] = offer.contentFormat === "html" ? sanitize(text) : [text];
  return element(tag, attributes, children);
}

function image(offer: Offer): HTMLElement | undefined {
  const src = safeUrl(offer.content.imageUrl);
  const alt = field(offer, "imageAlt");
  if (!src) return undefined;
  return element("img", { part: "image", src, alt: offer.contentFormat === "html" ? textOf(alt) : alt });
}

/** Makes a link of what the element holds, or of the image itself. */
function linked(target: HTMLElement, href: string, offerName: string): HTMLElement {
  if (target instanceof HTMLImageElement) {
    return element("a", { part: "link", href, "aria-label": target.alt || offerName }, [target]);
  }
  target.append(element("a", { part: "link", href }, [...target.childNodes]));
  return target;
}

/** The offer as elements, or nothing if its content has none of the fields that a slot draws. */
export function drawCard(offer: Offer, headingLevel: string): HTMLElement | undefined {
  const href = safeUrl(offer.content.ctaUrl);
  const heading = { part: "headline", role: "heading", "aria-level": headingLevel };
  const picture = image(offer);
  const headline = part(offer, "headline", "div", heading) ?? part(offer, "title", "div", heading);
  const body = part(offer, "body", "div", { part: "body" });
  const cta = href ? part(offer, "ctaText", "a", { part: "cta", href }) : undefined;
  // A link with no words of its own must still be there to follow.
  const lead = headline ?? picture ?? body;
  const parts = [picture, headline, body, part(offer, "html", "div", { part: "html" }), cta]
    .filter((drawn) => !!drawn)
    .map((drawn) => (href && !cta && drawn === lead ? linked(drawn, href, offer.offerName) : drawn));
  return parts.length ? element("article", { part: "offer" }, parts) : undefined;
}
