const KEY_PLACEHOLDER = "YOUR_BROWSER_KEY";

const ENTITIES: Record<string, string> = { "&": "&amp;", '"': "&quot;", "<": "&lt;", ">": "&gt;" };

function attribute(name: string, value: string | undefined): string {
  return value ? ` ${name}="${value.replace(/[&"<>]/g, (character) => ENTITIES[character] ?? character)}"` : "";
}

interface Embedding {
  gateway: string;
  key?: string;
  channel: string;
  placement?: string;
}

/** The HTML that shows a channel's offers on a page. */
export function embedCode({ gateway, key = KEY_PLACEHOLDER, channel, placement }: Embedding): string {
  return [
    `<script async${attribute("src", `${gateway}/sdk/nextbest.js`)}${attribute("data-key", key)}></script>`,
    `<nextbest-slot${attribute("channel", channel)}${attribute("placement", placement)}></nextbest-slot>`,
  ].join("\n");
}
