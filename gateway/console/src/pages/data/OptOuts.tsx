import { Anchor } from "@mantine/core";
import { useMutation } from "@tanstack/react-query";
import { Link } from "react-router";
import { API_ROOT, type Schemas, api, sessionFetch } from "../../api/client";
import { useAll } from "../../api/collections";
import { downloadFile } from "../../api/files";
import { useCan } from "../../api/session";
import { t, term } from "../../i18n";
import { format } from "../../i18n/format";
import { CursorTable, cursorPage } from "../../ui/DataTable";
import { ActionButton, FileDrop } from "../../ui/buttons";
import { Stat } from "../../ui/figures";
import { Page, Section } from "../../ui/layout";
import { Empty, Failure, Warnings } from "../../ui/states";
import { RejectedRows } from "./RejectedRows";
import { customerPath } from "./paths";

async function importOptOuts(file: File): Promise<Schemas["ConsentImportResult"]> {
  const reply = await sessionFetch(`${API_ROOT}/consent/import`, { method: "POST", body: file });
  return (await reply.json()) as Schemas["ConsentImportResult"];
}

function OptOutImport() {
  const upload = useMutation({ mutationFn: importOptOuts });
  const result = upload.data;
  return (
    <Section>
      <FileDrop
        hint={t(
          "Drop a file with the column customer_id, and perhaps channel and allowed. Without those, each row opts out of everything.",
        )}
        busy={upload.isPending}
        onFile={upload.mutate}
      />
      <Failure error={upload.error} />
      {result && (
        <>
          <div className="tiles">
            <Stat label={t("Opted out")} value={format.number(result.optedOut)} />
            <Stat label={t("Opted back in")} value={format.number(result.optedIn)} />
            <Stat label={t("Rejected")} value={format.number(result.rejected)} />
          </div>
          <Warnings list={result.warnings} />
          <RejectedRows errors={result.errors} />
        </>
      )}
    </Section>
  );
}

export function OptOuts() {
  const channels = useAll("channels").data;
  const channelName = (key: string) =>
    key === "all" ? t("All channels") : (channels?.find(({ id }) => id === key)?.name ?? term(key));
  return (
    <Page
      title={t("Opt-outs")}
      about={t("Nothing overrides an opt-out. Those of erased customers are not listed.")}
      actions={
        <ActionButton least="viewer" run={() => downloadFile("/consent/export")}>
          {t("Export CSV")}
        </ActionButton>
      }
    >
      {useCan()("editor") && <OptOutImport />}
      <Section>
        <CursorTable
          name={["opt-outs"]}
          read={(cursor) => cursorPage(api.GET("/consent", { params: { query: { cursor } } }))}
          empty={<Empty text={t("Nobody has opted out.")} />}
          columns={[
            {
              heading: t("Customer id"),
              cell: ({ customerId }) => (
                <Anchor component={Link} to={customerPath(customerId)}>
                  {customerId}
                </Anchor>
              ),
            },
            { heading: t("Channel"), cell: ({ channel }) => channelName(channel) },
          ]}
        />
      </Section>
    </Page>
  );
}
