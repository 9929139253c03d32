import { Button, Stack, Text } from "@mantine/core";
import { useDebouncedValue, useDisclosure } from "@mantine/hooks";
import { IconPlayerPause, IconPlayerPlay } from "@tabler/icons-react";
import { useState } from "react";
import { useLocation, useSearchParams } from "react-router";
import { API_ROOT, api } from "../../api/client";
import { useEventTypes } from "../../api/events";
import { Fields } from "../../form/Form";
import { eventTypeField } from "../../form/eventFields";
import { textField } from "../../form/simpleFields";
import { t } from "../../i18n";
import { format } from "../../i18n/format";
import { CursorTable, cursorPage } from "../../ui/DataTable";
import { LinkButton, Snippet } from "../../ui/buttons";
import { Note, Page, Section } from "../../ui/layout";
import { Empty, Loaded } from "../../ui/states";
import { type Values, asText } from "../../values/values";
import { curlCommand } from "../playground/request";
import { EventTypes } from "./EventTypes";
import { EventProperties, EventSender, ReachedGoal } from "./eventCells";

const REFRESH_MILLISECONDS = 2000;

const FILTERS = [eventTypeField(), textField("customerId", "Customer id"), textField("anonymousId", "Visitor id")];

const EXAMPLE = { eventType: "purchase", customerId: "C1", properties: { amount: 49.9 } };

export function Events() {
  const [paused, pause] = useDisclosure();
  const refreshEvery = paused ? undefined : REFRESH_MILLISECONDS;
  const types = useEventTypes({ refetchInterval: refreshEvery });
  // A link within the page sets the filters anew.
  const { key } = useLocation();
  const Icon = paused ? IconPlayerPlay : IconPlayerPause;
  return (
    <Page
      title={t("Events")}
      about={t("What customers and visitors do, as it arrives.")}
      actions={
        <Button variant="default" leftSection={<Icon size={16} />} onClick={pause.toggle}>
          {paused ? t("Resume") : t("Pause")}
        </Button>
      }
    >
      <Loaded query={types}>
        {(seen) =>
          seen.length === 0 ? (
            <FirstEvent />
          ) : (
            <>
              <EventTypes types={seen} />
              <Arrivals key={key} refreshEvery={refreshEvery} />
            </>
          )
        }
      </Loaded>
    </Page>
  );
}

function FirstEvent() {
  const command = curlCommand(`${location.origin}${API_ROOT}/events`, EXAMPLE, '-H "X-API-Key: $NEXTBEST_API_KEY"');
  return (
    <Section
      title={t("No events have arrived yet.")}
      about={t("Events also come over Kafka, through Segment's API and from the browser SDK.")}
      actions={
        <LinkButton to="/settings/keys" least="admin" size="xs" variant="default">
          {t("API keys")}
        </LinkButton>
      }
    >
      <Snippet label={t("Send the first one")} text={command} />
    </Section>
  );
}

function Arrivals({ refreshEvery }: { refreshEvery?: number }) {
  const [address] = useSearchParams();
  const [filters, setFilters] = useState<Values>(() => Object.fromEntries(address));
  const [settled] = useDebouncedValue(filters, 300);
  const wanted = Object.fromEntries(FILTERS.map(({ name }) => [name, asText(settled[name]).trim() || undefined]));
  return (
    <Section title={t("Latest events")}>
      <Fields fields={FILTERS} values={filters} onChange={setFilters} />
      <CursorTable
        name={["events", wanted]}
        read={(cursor) =>
          cursorPage(api.GET("/events", { params: { query: { ...wanted, order: "arrival", cursor } } }))
        }
        refreshEvery={refreshEvery}
        empty={<Empty text={t("Nothing matches.")} />}
        columns={[
          {
            heading: t("Received"),
            cell: ({ receivedAt, timestamp }) => (
              <Stack gap={0}>
                {format.time(receivedAt)}
                {Math.abs(Date.parse(receivedAt) - Date.parse(timestamp)) > 60_000 && (
                  <Note>{t("Happened {{time}}", { time: format.time(timestamp) })}</Note>
                )}
              </Stack>
            ),
          },
          {
            heading: t("Event type"),
            cell: (event) => (
              <Text inherit fw={500}>
                {event.eventType}
              </Text>
            ),
          },
          { heading: t("Who"), cell: (event) => <EventSender event={event} /> },
          { heading: t("Properties"), cell: (event) => <EventProperties event={event} /> },
          { heading: t("Source"), cell: (event) => (event.fromBrowser ? t("Browser") : t("Server")) },
          { heading: t("Goal"), cell: (event) => <ReachedGoal event={event} /> },
        ]}
      />
    </Section>
  );
}
