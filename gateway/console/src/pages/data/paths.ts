import { type Values, queryOf } from "../../values/values";

export function eventsPath(filters: Values): string {
  return `/data/events?${queryOf(filters)}`;
}

/** In the query, because an id may hold any character. */
export function customerPath(id: string): string {
  return `/data/customers/profile?${new URLSearchParams({ id })}`;
}
