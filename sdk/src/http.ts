import { logError } from "./log.js";

export interface Reply<Body = unknown> {
  /** 0 when no complete answer came in time. */
  status: number;
  /** Missing unless the request succeeded. */
  body?: Body;
  /** The server's reason for refusing. */
  message?: string;
  retryAfterMs?: number;
}

export type Post = <Body>(path: string, body: unknown, token?: string, timeoutMs?: number) => Promise<Reply<Body>>;

const TIMEOUT_MS = 10_000;
// Browsers refuse keepalive requests beyond 64 KiB in flight. Large bodies leave a part of that to clicks.
const KEEPALIVE_BYTES = 48_000;
const SMALL_BYTES = 500;

export const byteLength = (text: string) => new Blob([text]).size;

export const isTransient = ({ status }: Reply) => !status || status === 429 || status >= 500;

/** A refusal that would only be repeated is a mistake in the set-up, which the site's developer needs to see. */
export function logRefusal(reply: Reply): void {
  if (reply.status >= 400 && !isTransient(reply)) logError(`${reply.status} ${reply.message ?? ""}`);
}

/** The header holds seconds or a date. */
function retryAfterMs(header: string | null): number {
  return (header && (Number(header) * 1000 || Date.parse(header) - Date.now())) || 0;
}

async function read<Body>(response: Response): Promise<Reply<Body>> {
  const { ok, status, headers } = response;
  if (ok) return { status, body: await response.json() };
  // A proxy's error page is not JSON.
  const refusal = await response.json().catch(() => undefined);
  return { status, message: refusal?.error?.message, retryAfterMs: retryAfterMs(headers.get("Retry-After")) };
}

/** Makes the function that calls the API. Its requests outlive the page where they can, and it never rejects. */
export function createPost(url: string, key: string): Post {
  let bytesInFlight = 0;
  return async (path, payload, token, timeoutMs = TIMEOUT_MS) => {
    const body = JSON.stringify(payload);
    const bytes = byteLength(body);
    bytesInFlight += bytes;
    try {
      const response = await fetch(`${url.replace(/\/$/, "")}/api/v1/${path}`, {
        method: "POST",
        headers: { "Content-Type": "application/json", "X-API-Key": key, ...(token && { "X-Customer-Token": token }) },
        body,
        credentials: "omit",
        keepalive: bytes < SMALL_BYTES || bytesInFlight < KEEPALIVE_BYTES,
        signal: AbortSignal.timeout(timeoutMs),
      });
      return await read(response);
    } catch {
      return { status: 0 };
    } finally {
      bytesInFlight -= bytes;
    }
  };
}
