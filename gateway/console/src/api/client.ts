import createClient from "openapi-fetch";
import type { components, paths } from "./schema";
import { MutationCache, QueryClient } from "@tanstack/react-query";
import { t } from "../i18n";
import { parseExactly } from "../values/json";

export type Schemas = components["schemas"];

export const API_ROOT = "/api/v1";

export const queryClient = new QueryClient({
  defaultOptions: { queries: { retry: false, staleTime: 5000, refetchOnWindowFocus: false } },
  // Any change can show on any page, so whatever is on the screen is read again.
  mutationCache: new MutationCache({ onSuccess: () => void queryClient.invalidateQueries() }),
});

export function csrfHeader(): Record<string, string> {
  return { "X-CSRF-Token": queryClient.getQueryData<Schemas["SessionState"]>(["session"])?.csrfToken ?? "" };
}

/** The message of an error reply, in any of the API's envelopes. */
export function refusalIn(body: string): string {
  try {
    const reply = JSON.parse(body) as { error?: { message?: string }; errorMessage?: string };
    return reply.error?.message ?? reply.errorMessage ?? t("The request failed.");
  } catch {
    return t("The request failed.");
  }
}

/** An error reply of the API. */
export class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

/** Like fetch, with the session's token. Anything but success throws. */
export async function sessionFetch(input: RequestInfo | URL, init?: RequestInit): Promise<Response> {
  const request = new Request(input, init);
  Object.entries(csrfHeader()).forEach(([name, value]) => request.headers.set(name, value));
  const reply = await fetch(request).catch((failure: unknown) => {
    throw request.signal.aborted ? failure : new Error(t("Nextbest cannot be reached."));
  });
  if (reply.status === 401 || reply.status === 403) {
    // The session may have ended, the role changed, or another tab signed in.
    void queryClient.invalidateQueries({ queryKey: ["session"] }, { cancelRefetch: false });
  }
  if (!reply.ok) {
    throw new Refusal(reply.status, refusalIn(await reply.text()));
  }
  return reply;
}

export const api = createClient<paths>({ baseUrl: API_ROOT, fetch: sessionFetch });

export async function unwrap<T>(call: Promise<{ data?: T }>): Promise<T> {
  return (await call).data as T;
}

/** For a call whose 404 is an answer, and no failure. */
export function orNull<T>(call: Promise<{ data?: T }>): Promise<{ data?: T | null }> {
  return call.catch((failure: unknown) => {
    if (failure instanceof Refusal && failure.status === 404) return { data: null };
    throw failure;
  });
}

/** For the pages that serve many routes of one shape, where the path is known only at run time. */
export async function callRoute<T>(method: string, path: string, body?: unknown): Promise<T> {
  const reply = await sessionFetch(API_ROOT + path, {
    method,
    ...(body !== undefined && { headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) }),
  });
  return (reply.status === 204 ? undefined : parseExactly(await reply.text())) as T;
}

export function byId(id: string) {
  return { params: { path: { id } } };
}
