import { Anchor, Group, Text } from "@mantine/core";
import { Link } from "react-router";
import type { Schemas } from "../../api/client";
import { EntityName } from "../../catalog/commonFields";
import { t } from "../../i18n";
import { format } from "../../i18n/format";
import { Note } from "../../ui/layout";
import { Status } from "../../ui/states";
import { customerPath, eventsPath } from "./paths";

export type StoredEvent = Schemas["StoredEvent"];

const SHOWN_PROPERTIES = 4;

function PropertyLines({ entries }: { entries: [string, unknown][] }) {
  return entries.map(([name, value]) => (
    <Text key={name} size="sm" className="verbatim">
      <Text span inherit c="dimmed">
        {name}:
      </Text>{" "}
      {format.value(value)}
    </Text>
  ));
}

export function EventProperties({ event }: { event: StoredEvent }) {
  const entries = Object.entries(event.properties);
  return (
    <>
      <PropertyLines entries={entries.slice(0, SHOWN_PROPERTIES)} />
      {entries.length > SHOWN_PROPERTIES && (
        <details>
          <summary>{t("More")}</summary>
          <PropertyLines entries={entries.slice(SHOWN_PROPERTIES)} />
        </details>
      )}
    </>
  );
}

/** A visitor has no profile, so their link leads to their events. */
export function EventSender({ event: { customerId, anonymousId } }: { event: StoredEvent }) {
  return (
    <>
      <Anchor
        component={Link}
        to={customerId ? customerPath(customerId) : eventsPath({ anonymousId })}
        className="verbatim"
      >
        {customerId || anonymousId}
      </Anchor>
      {!customerId && <Note>{t("Visitor")}</Note>}
    </>
  );
}

export function ReachedGoal({ event: { goal } }: { event: StoredEvent }) {
  return (
    goal && (
      <Group gap={6}>
        <Anchor component={Link} to={`/studio/goals/${goal.id}`}>
          <EntityName collection="goals" id={goal.id} />
        </Anchor>
        <Status code={goal.status} />
      </Group>
    )
  );
}
