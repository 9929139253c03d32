import { Badge, Group, Stack, Switch } from "@mantine/core";
import { useNavigate, useSearchParams } from "react-router";
import { type Schemas, api, byId, orNull, queryClient, unwrap } from "../../api/client";
import { downloadFile } from "../../api/files";
import { useAll } from "../../api/collections";
import { useAction, useRead } from "../../api/hooks";
import { useCan } from "../../api/session";
import { FormButton } from "../../form/Form";
import { attributeField } from "../../form/referenceFields";
import { switchField, valueField } from "../../form/simpleFields";
import { type Values, asText, isBlank, queryOf } from "../../values/values";
import { t, term } from "../../i18n";
import { ActionButton, LinkButton } from "../../ui/buttons";
import { Facts } from "../../ui/figures";
import { Page, Section } from "../../ui/layout";
import { Empty, Loaded } from "../../ui/states";
import { Timeline } from "./Timeline";

export function Customer() {
  const id = useSearchParams()[0].get("id") ?? "";
  const profile = useRead(["profile", id], () => orNull(api.GET("/customers/{id}/profile", byId(id))));
  return (
    <Page
      title={id}
      back={{ to: "/data/customers", label: "Customers" }}
      actions={
        <>
          <PrivacyActions id={id} />
          <LinkButton to={`/playground?${queryOf({ customerId: id })}`}>{t("Show offers")}</LinkButton>
        </>
      }
    >
      <div className="split">
        <Stack>
          <Section title={t("Profile")} actions={<AttributeChange id={id} />}>
            <Loaded query={profile}>
              {(known) => (known ? <Profile {...known} /> : <Empty text={t("No profile is stored under this id.")} />)}
            </Loaded>
          </Section>
          {profile.data !== undefined && <Consent id={id} optedOut={profile.data?.optedOut ?? []} />}
        </Stack>
        <Section major title={t("Timeline")}>
          <Timeline customerId={id} />
        </Section>
      </div>
    </Page>
  );
}

function Profile({ attributes, metrics, segments }: Schemas["CustomerProfile"]) {
  const figures = Object.entries(metrics).map(([name, value]) => [`metric.${name}`, value] as const);
  return (
    <>
      <Group gap={6}>
        {segments.map((segment) => (
          <Badge key={segment.id}>{segment.name}</Badge>
        ))}
      </Group>
      <Facts of={{ ...attributes, ...Object.fromEntries(figures) }} />
    </>
  );
}

function AttributeChange({ id }: { id: string }) {
  const change = ({ field, value }: Values) =>
    unwrap(
      api.PATCH("/customers/{id}", {
        ...byId(id),
        body: { attributes: { [asText(field)]: isBlank(value) ? null : value } },
      }),
    );
  return (
    <FormButton
      title={t("Change a field")}
      least="editor"
      button={{ size: "xs", variant: "default" }}
      fields={[
        attributeField("field", "Field", { required: true, prefix: "customer." }),
        valueField("value", "Value", { help: "Empty clears the field." }),
      ]}
      submit={t("Save")}
      done={t("Saved")}
      onSubmit={change}
    />
  );
}

function PrivacyActions({ id }: { id: string }) {
  const navigate = useNavigate();
  const erase = async ({ keepOptOuts }: Values) => {
    await unwrap(
      api.DELETE("/customers/{id}", { params: { path: { id }, query: { keepOptOuts: keepOptOuts === true } } }),
    );
    // Or it would be read again, like all that is on the screen, before the page has gone.
    queryClient.removeQueries({ queryKey: ["profile", id] });
    await navigate("/data/customers");
  };
  return (
    <>
      <ActionButton least="admin" run={() => downloadFile(`/customers/${encodeURIComponent(id)}/export`)}>
        {t("Export JSON")}
      </ActionButton>
      <FormButton
        title={t("Erase")}
        least="admin"
        button={{ variant: "default" }}
        about={t(
          "The profile and history of {{id}} are erased for good. Remove them at the source too, or the next import brings the profile back.",
          { id },
        )}
        fields={[
          switchField("keepOptOuts", "Keep their opt-outs", {
            wide: true,
            help: "They are kept under a keyed hash, without the id, so that no import makes this person reachable again.",
          }),
        ]}
        initial={{ keepOptOuts: true }}
        submit={t("Erase")}
        done={t("Deleted")}
        onSubmit={erase}
      />
    </>
  );
}

function Consent({ id, optedOut }: { id: string; optedOut: string[] }) {
  const types = useAll("channels").data?.map((channel) => channel.channelType) ?? [];
  const editable = useCan()("editor");
  const change = useAction(
    (channels: Record<string, boolean>) => api.PUT("/customers/{id}/consent", { ...byId(id), body: { channels } }),
    t("Saved"),
  );
  return (
    <Section title={t("Opted out of")}>
      <Group>
        {[...new Set(["all", ...types, ...optedOut])].map((key) => (
          <Switch
            key={key}
            label={key === "all" ? t("All channels") : term(key)}
            checked={optedOut.includes(key)}
            disabled={!editable}
            onChange={({ target }) => change.mutate({ [key]: !target.checked })}
          />
        ))}
      </Group>
    </Section>
  );
}
