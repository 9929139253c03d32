export type Child = Node | string;

/** An attribute without a value is left out, and a string becomes a text node. */
export function element(
  tag: string,
  attributes: Record<string, string | null | undefined>,
  children: Child[] = [],
): HTMLElement {
  const created = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "string") created.setAttribute(name, value);
  }
  created.append(...children);
  return created;
}
