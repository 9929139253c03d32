import { Text } from "@mantine/core";
import { type Schemas, api } from "../../api/client";
import { EntityName } from "../../catalog/commonFields";
import { t } from "../../i18n";
import { format } from "../../i18n/format";
import { CursorTable, cursorPage } from "../../ui/DataTable";
import { Empty, Status } from "../../ui/states";
import { EventProperties, ReachedGoal, type StoredEvent } from "./eventCells";
import { type Position, type Source, interleavedPage } from "./interleaving";

type Entry = Schemas["HistoryRow"] | StoredEvent;

function isEvent(entry: Entry): entry is StoredEvent {
  return "eventType" in entry;
}

function Happening({ entry }: { entry: Entry }) {
  return isEvent(entry) ? (
    <Text inherit fw={500}>
      {entry.eventType}
    </Text>
  ) : (
    <Status code={entry.interactionType} tone={entry.classification} />
  );
}

function Details({ entry }: { entry: Entry }) {
  return isEvent(entry) ? (
    <>
      <EventProperties event={entry} />
      <ReachedGoal event={entry} />
    </>
  ) : (
    (entry.offer?.name ?? entry.offerId)
  );
}

/** A customer's recommendations, outcomes and events, newest first. */
export function Timeline({ customerId }: { customerId: string }) {
  const sources: Source<Entry>[] = [
    (cursor) => cursorPage(api.GET("/interaction-history", { params: { query: { customerId, cursor } } })),
    (cursor) => cursorPage(api.GET("/events", { params: { query: { customerId, cursor } } })),
  ];
  return (
    <CursorTable<Entry, Position<Entry>[]>
      name={["timeline", customerId]}
      read={(positions) => interleavedPage(sources, positions || undefined)}
      empty={<Empty text={t("This customer has no offers or events yet.")} />}
      columns={[
        { heading: t("Time"), cell: (entry) => format.time(entry.timestamp) },
        { heading: t("Event"), cell: (entry) => <Happening entry={entry} /> },
        { heading: t("Details"), cell: (entry) => <Details entry={entry} /> },
        {
          heading: t("Channel"),
          cell: (entry) => <EntityName collection="channels" id={isEvent(entry) ? null : entry.channelId} />,
        },
        { heading: t("Value"), figure: (entry) => (isEvent(entry) ? null : entry.conversionValue) },
      ]}
    />
  );
}
