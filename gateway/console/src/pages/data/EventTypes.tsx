import { Anchor, Code, Group } from "@mantine/core";
import { Link } from "react-router";
import type { Schemas } from "../../api/client";
import { t } from "../../i18n";
import { format } from "../../i18n/format";
import { DataTable } from "../../ui/DataTable";
import { Section } from "../../ui/layout";
import { eventsPath } from "./paths";

const SHOWN_PROPERTIES = 12;

function Names({ of }: { of: Schemas["SeenProperty"][] }) {
  return (
    <Group gap={4}>
      {of.map(({ name, type }) => (
        <Code key={name} title={type} className="verbatim">
          {name}
        </Code>
      ))}
    </Group>
  );
}

export function EventTypes({ types }: { types: Schemas["SeenEventType"][] }) {
  return (
    <Section title={t("Event types")}>
      <DataTable
        rows={types.map((type) => ({ ...type, id: type.eventType }))}
        pageSize={5}
        columns={[
          {
            heading: t("Name"),
            cell: ({ eventType }) => (
              <Anchor component={Link} to={eventsPath({ eventType })} fw={500}>
                {eventType}
              </Anchor>
            ),
          },
          { heading: t("Events"), figure: (type) => type.count },
          { heading: t("From browsers"), figure: (type) => type.browserCount },
          {
            heading: t("Properties"),
            cell: ({ properties }) => (
              <>
                <Names of={properties.slice(0, SHOWN_PROPERTIES)} />
                {properties.length > SHOWN_PROPERTIES && (
                  <details>
                    <summary>{t("More")}</summary>
                    <Names of={properties.slice(SHOWN_PROPERTIES)} />
                  </details>
                )}
              </>
            ),
          },
          { heading: t("Last received"), cell: (type) => format.time(type.lastReceivedAt) },
        ]}
      />
    </Section>
  );
}
