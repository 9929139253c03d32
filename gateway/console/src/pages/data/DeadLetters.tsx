import { Code, Group } from "@mantine/core";
import { api, byId, unwrap } from "../../api/client";
import { t } from "../../i18n";
import { format } from "../../i18n/format";
import { CursorTable, cursorPage } from "../../ui/DataTable";
import { ActionButton } from "../../ui/buttons";
import { Page, Section } from "../../ui/layout";
import { Empty } from "../../ui/states";

async function replayLetter(id: string) {
  const [failure] = (await unwrap(api.POST("/dead-letters/{id}/replay", byId(id)))).errors;
  if (failure) throw new Error(failure.error);
}

export function DeadLetters() {
  return (
    <Page
      title={t("Dead letters")}
      about={t(
        "Outcomes and events that came over Kafka or Segment's API and were refused. Mend the cause, then replay them.",
      )}
    >
      <Section>
        <CursorTable
          name={["dead-letters"]}
          read={(cursor) => cursorPage(api.GET("/dead-letters", { params: { query: { cursor } } }))}
          empty={
            <Empty
              text={t(
                "Nothing was refused. Send outcomes to the topic nextbest.outcomes.in, and events to nextbest.events.in.",
              )}
            />
          }
          columns={[
            { heading: t("Time"), cell: (letter) => format.time(letter.receivedAt) },
            { heading: t("Source"), cell: ({ topic }) => (topic === "segment" ? t("Segment's API") : topic) },
            { heading: t("Reason"), cell: (letter) => letter.reason },
            {
              heading: t("Content"),
              cell: (letter) => <Code className="verbatim">{letter.payload.slice(0, 500)}</Code>,
            },
            {
              heading: t("Actions"),
              cell: ({ id }) => (
                <Group gap="xs" wrap="nowrap">
                  <ActionButton size="xs" run={() => replayLetter(id)} done={t("Recorded")}>
                    {t("Replay")}
                  </ActionButton>
                  <ActionButton
                    size="xs"
                    run={() => api.DELETE("/dead-letters/{id}", byId(id))}
                    confirm={t("This cannot be undone.")}
                  >
                    {t("Delete")}
                  </ActionButton>
                </Group>
              ),
            },
          ]}
        />
      </Section>
    </Page>
  );
}
