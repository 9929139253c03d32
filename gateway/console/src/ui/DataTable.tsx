import { Button, Pagination, Table } from "@mantine/core";
import { useInfiniteQuery } from "@tanstack/react-query";
import { type ReactNode, useState } from "react";
import { type Schemas, unwrap } from "../api/client";
import { t } from "../i18n";
import { format } from "../i18n/format";
import { Failure, Waiting } from "./states";

export type Column<Row> =
  | { heading: string; cell: (row: Row) => ReactNode }
  | { heading: string; figure: (row: Row) => number | null | undefined; show?: typeof format.percent };

function cellOf<Row>(column: Column<Row>, row: Row): ReactNode {
  return "cell" in column ? column.cell(row) : (column.show ?? format.number)(column.figure(row));
}

interface TableProps<Row> {
  rows: Row[];
  columns: Column<NoInfer<Row>>[];
  empty?: ReactNode;
  pageSize?: number;
}

/** Shows one page at a time, so that a long list is as quick as a short one. */
export function DataTable<Row>({ rows, columns, empty, pageSize = 25 }: TableProps<Row>) {
  const [wanted, setPage] = useState(1);
  const pages = Math.ceil(rows.length / pageSize);
  const page = Math.min(wanted, pages);
  const align = (column: Column<Row>) => ("figure" in column ? ({ ta: "right", "data-figure": true } as const) : {});
  if (rows.length === 0) return empty;
  return (
    <>
      <div className="scrolls" tabIndex={0}>
        <Table highlightOnHover tabularNums>
          <Table.Thead>
            <Table.Tr>
              {columns.map((each, index) => (
                <Table.Th key={index} {...align(each)} c="dimmed" fw={500}>
                  {each.heading}
                </Table.Th>
              ))}
            </Table.Tr>
          </Table.Thead>
          <Table.Tbody>
            {rows.slice((page - 1) * pageSize, page * pageSize).map((row, position) => (
              <Table.Tr key={(row as { id?: string }).id ?? position}>
                {columns.map((each, index) => (
                  <Table.Td key={index} {...align(each)} maw={520}>
                    {cellOf(each, row)}
                  </Table.Td>
                ))}
              </Table.Tr>
            ))}
          </Table.Tbody>
        </Table>
      </div>
      <Pager page={page} pages={pages} onChange={setPage} />
    </>
  );
}

export function Pager({ page, pages, onChange }: { page: number; pages: number; onChange: (page: number) => void }) {
  return (
    <Pagination
      hideWithOnePage
      size="sm"
      value={page}
      total={pages}
      onChange={onChange}
      getControlProps={(control) => ({ "aria-label": control === "next" ? t("Next page") : t("Previous page") })}
    />
  );
}

interface CursorProps<Row, Cursor> extends Omit<TableProps<Row>, "rows"> {
  name: unknown[];
  /** The first page has an empty cursor. */
  read: (cursor: Cursor | "") => Promise<{ rows: Row[]; next?: Cursor | null }>;
  /** Whether a row is still changing. */
  live?: (row: NoInfer<Row>) => boolean;
  /** In milliseconds, for a list that grows by itself. */
  refreshEvery?: number;
}

/** For a list that the server hands out piece by piece. */
export function CursorTable<Row, Cursor = string>({
  name,
  read,
  live,
  refreshEvery,
  ...table
}: CursorProps<Row, Cursor>) {
  const query = useInfiniteQuery({
    queryKey: name,
    queryFn: ({ pageParam }) => read(pageParam as Cursor | ""),
    initialPageParam: "" as Cursor | "",
    getNextPageParam: (last) => last.next,
    refetchInterval: ({ state }) => (live && state.data?.pages[0]?.rows.some(live) ? 1000 : refreshEvery),
  });
  const rows = query.data?.pages.flatMap((page) => page.rows);
  return (
    <>
      <Failure error={query.error} />
      {query.isPending && <Waiting />}
      {rows && <DataTable rows={rows} pageSize={rows.length || 1} {...table} />}
      {query.hasNextPage && (
        <Button variant="default" loading={query.isFetchingNextPage} onClick={() => void query.fetchNextPage()}>
          {t("Show more")}
        </Button>
      )}
    </>
  );
}

export async function cursorPage<Row>(call: Promise<{ data?: { data: Row[]; pagination: Schemas["Pagination"] } }>) {
  const { data, pagination } = await unwrap(call);
  return { rows: data, next: pagination.nextCursor };
}
