import { ColorSwatch, Group, NativeSelect, Text } from "@mantine/core";
import { useState } from "react";
import { api, byId } from "../../api/client";
import type { Entities } from "../../api/collections";
import { useRead } from "../../api/hooks";
import { t } from "../../i18n";
import { format } from "../../i18n/format";
import { Snippet } from "../../ui/buttons";
import { Note, Section } from "../../ui/layout";
import { Loaded } from "../../ui/states";
import { BrowserKeyButton } from "../settings/BrowserKeyButton";
import { embedCode } from "./embedCode";

type Channel = Entities["channels"];

/** A browser may ask only for web and in-app channels. */
export function ChannelSnippet({ entity }: { entity: Channel }) {
  return (entity.channelType === "web" || entity.channelType === "in_app") && <Embedding channel={entity} />;
}

function Embedding({ channel: { id, name, placements } }: { channel: Channel }) {
  const names = placements.map((each) => each.name);
  const [key, setKey] = useState<string>();
  const [placement, setPlacement] = useState(names[0] ?? "");
  return (
    <Section
      title={t("Show offers on your site")}
      actions={<BrowserKeyButton name={name} button={{ size: "xs" }} onIssued={setKey} />}
    >
      {names.length > 0 && (
        <NativeSelect
          label={t("Placement")}
          maw="20rem"
          value={placement}
          data={[...new Set(names), { value: "", label: t("None") }]}
          onChange={({ target }) => setPlacement(target.value)}
        />
      )}
      <Snippet
        label={t("Paste this where the offer is to appear")}
        text={embedCode({ gateway: location.origin, key, channel: name, placement })}
      />
      <Note>
        {key
          ? t("The snippet holds the new key. Copy it now, because the key cannot be shown again.")
          : t("Replace the placeholder with a browser key, which an admin can create.")}
      </Note>
      <ActivityLight channelId={id} />
    </Section>
  );
}

function ActivityLight({ channelId }: { channelId: string }) {
  const query = useRead(
    ["browser-activity", channelId],
    () => api.GET("/channels/{id}/browser-activity", byId(channelId)),
    ({ lastRequestAt }) => (lastRequestAt ? 30_000 : 2000),
  );
  return (
    <Loaded query={query}>
      {({ lastRequestAt }) => (
        <Group role="status" gap="xs" wrap="nowrap">
          <ColorSwatch size={12} flex="none" color={`var(--mantine-color-${lastRequestAt ? "green-7" : "gray-5"})`} />
          <Text size="sm">
            {lastRequestAt
              ? t("Connected. Last request from a browser: {{time}}", { time: format.time(lastRequestAt) })
              : t("Waiting for the first request from a browser")}
          </Text>
        </Group>
      )}
    </Loaded>
  );
}
