interface Timed {
  timestamp: string;
}

/** Reads one page of a list whose newest row comes first. */
export type Source<Row> = (cursor: string) => Promise<{ rows: Row[]; next?: string | null }>;

/** How far a source has been read. */
export interface Position<Row> {
  /** Read, but not yet shown. */
  rows: Row[];
  /** Empty at the start, and missing at the end. */
  next?: string | null;
}

function timeOf({ timestamp }: Timed): number {
  return Date.parse(timestamp);
}

/** The next rows of several lists as one, newest first. A row waits while another list may yet have a newer one. */
export async function interleavedPage<Row extends Timed>(sources: Source<Row>[], from?: Position<Row>[]) {
  const positions = await Promise.all(
    sources.map(async (read, index) => {
      const position = from?.[index] ?? { rows: [], next: "" };
      return position.rows.length === 0 && position.next != null ? read(position.next) : position;
    }),
  );
  const knownUntil = Math.max(...positions.flatMap(({ rows, next }) => (next ? rows.slice(-1).map(timeOf) : [])));
  const rest = positions.map(({ rows, next }) => ({ rows: rows.filter((row) => timeOf(row) < knownUntil), next }));
  return {
    rows: positions
      .flatMap(({ rows }) => rows.filter((row) => timeOf(row) >= knownUntil))
      .toSorted((one, other) => timeOf(other) - timeOf(one)),
    next: rest.some(({ next }) => next) ? rest : undefined,
  };
}
