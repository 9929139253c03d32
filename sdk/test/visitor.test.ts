import { expect, test, vi } from "vitest";
import { connect } from "./gateway.js";

function stubStorage() {
  const items = new Map<string, string>();
  const storage = {
    getItem: (key: string) => items.get(key) ?? null,
    setItem: (key: string, value: string) => void items.set(key, value),
    removeItem: (key: string) => void items.delete(key),
  };
  vi.stubGlobal("localStorage", storage);
  return { storage, stored: () => [...items.values()] };
}

const newPage = (options = {}) => connect([], options).client;

function refuse(): never {
  throw new Error("The storage refuses.");
}

test("nothing is stored before consent, and then only the id that was in use", () => {
  const { stored } = stubStorage();
  const page = newPage();
  page.signOut();
  page.identify("T1");
  const id = page.anonymousId();
  page.consent(false);
  expect(stored()).toEqual([]);

  page.consent(true);
  expect(stored()).toEqual([id]);
  expect(newPage().anonymousId()).toBe(id);
});

test("withdrawal removes the id and ends its use, and another tab does not store one again", () => {
  const { stored } = stubStorage();
  const otherTab = newPage({ consent: true });
  const id = otherTab.anonymousId();

  expect(newPage({ consent: false }).anonymousId()).not.toBe(id);
  otherTab.signOut();
  expect(stored()).toEqual([]);
});

test("a sign-out renews the id in every tab", () => {
  stubStorage();
  const [tab, otherTab] = [newPage({ consent: true }), newPage()];
  const id = otherTab.anonymousId();
  tab.signOut();

  expect(tab.anonymousId()).not.toBe(id);
  expect(otherTab.anonymousId()).toBe(tab.anonymousId());
});

test("a sign-out renews the id when the storage has become full", () => {
  const { storage } = stubStorage();
  const page = newPage({ consent: true });
  const id = page.anonymousId();
  storage.setItem = refuse;
  page.signOut();

  expect(page.anonymousId()).not.toBe(id);
});

test("a storage that throws leaves a steady id in memory", () => {
  vi.stubGlobal("localStorage", { getItem: refuse, setItem: refuse, removeItem: refuse });
  const page = newPage({ consent: true });

  expect(page.anonymousId()).toMatch(/^[0-9a-f]{32}$/);
  expect(page.anonymousId()).toBe(page.anonymousId());
});
