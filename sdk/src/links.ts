/** The absolute address, unless following it could run a script. The browser's own parser decides what it means. */
export function safeUrl(value: unknown, base = document.baseURI): string | undefined {
  if (typeof value !== "string" || !value.trim()) return undefined;
  try {
    const { protocol, href } = new URL(value, base);
    return /^(https?|mailto|tel):$/.test(protocol) ? href : undefined;
  } catch {
    return undefined;
  }
}
