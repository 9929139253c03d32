import fc from "fast-check";
import { expect, test } from "vitest";
import { type Source, interleavedPage } from "./interleaving";

interface Row {
  id: string;
  timestamp: string;
}

function newestFirst(seconds: number[], name: string): Row[] {
  return seconds
    .toSorted((one, other) => other - one)
    .map((second, index) => ({ id: name + index, timestamp: new Date(second * 1000).toISOString() }));
}

function paged(rows: Row[], size: number): Source<Row> {
  return (cursor) => {
    const end = Number(cursor) + size;
    return Promise.resolve({ rows: rows.slice(Number(cursor), end), next: end < rows.length ? String(end) : null });
  };
}

test("two paged lists become one, newest first, with each row once and no empty page", async () => {
  const seconds = fc.array(fc.nat(20), { maxLength: 30 });
  const property = fc.asyncProperty(seconds, seconds, fc.integer({ min: 1, max: 5 }), async (one, other, size) => {
    const lists = [newestFirst(one, "a"), newestFirst(other, "b")];
    const sources = lists.map((rows) => paged(rows, size));

    let page = await interleavedPage(sources);
    const shown = [...page.rows];
    while (page.next) {
      page = await interleavedPage(sources, page.next);
      expect(page.rows).not.toEqual([]);
      shown.push(...page.rows);
    }

    const times = shown.map((row) => row.timestamp);
    expect(times).toEqual(times.toSorted().reverse());
    expect(shown).toHaveLength(one.length + other.length);
    expect(new Set(shown)).toEqual(new Set(lists.flat()));
  });

  await fc.assert(property);
});
