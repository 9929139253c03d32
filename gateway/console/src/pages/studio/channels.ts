import type { Entities } from "../../api/collections";
import { DESCRIPTION_FIELD, NAME_FIELD, STATUS_FIELD } from "../../catalog/commonFields";
import type { Kind } from "../../catalog/kind";
import { conditionField } from "../../form/ConditionBuilder";
import { referenceField } from "../../form/referenceFields";
import { choiceField, numberField } from "../../form/simpleFields";
import { t, term } from "../../i18n";
import { ChannelSnippet } from "./ChannelSnippet";

const CHANNEL_TYPES = [
  "web",
  "email",
  "sms",
  "push",
  "in_app",
  "whatsapp",
  "direct_mail",
  "webhook",
] satisfies Entities["channels"]["channelType"][];

export const channelKind: Kind<"channels"> = {
  collection: "channels",
  entityType: "channel",
  route: "/studio/channels",
  title: "Channels",
  create: "New channel",
  about: "Where customers see offers.",
  least: "editor",
  initial: { status: "active", channelType: "web", impressionMode: "explicit", couplingMode: "partial" },
  related: { to: "/studio/placements", label: "Placements" },
  report: ChannelSnippet,
  columns: () => [
    { heading: t("Type"), cell: (channel) => term(channel.channelType) },
    { heading: t("A contact counts"), cell: (channel) => term(channel.impressionMode) },
    { heading: t("Creatives"), figure: (channel) => channel.creatives.length },
  ],
  fields: [
    NAME_FIELD,
    choiceField("channelType", "Type", CHANNEL_TYPES),
    STATUS_FIELD,
    DESCRIPTION_FIELD,
    choiceField("impressionMode", "A contact counts", ["explicit", "implicit"]),
    choiceField("couplingMode", "If a placement stays empty", ["partial", "atomic"]),
    numberField("costPerContact", "Cost of a contact", { help: "Flows that rank by money subtract it." }),
  ],
};

export const placementKind: Kind<"placements"> = {
  collection: "placements",
  entityType: "placement",
  route: "/studio/placements",
  title: "Placements",
  create: "New placement",
  about: "The places for offers within a channel.",
  least: "editor",
  initial: { maxSlots: 1 },
  needs: { collection: "channels", to: "/studio/channels/new", step: "Create a channel" },
  related: { to: "/studio/channels", label: "Channels" },
  columns: () => [
    { heading: t("Channel"), cell: (placement) => placement.channel?.name },
    { heading: t("Slots"), figure: (placement) => placement.maxSlots },
  ],
  fields: [
    NAME_FIELD,
    referenceField("channelId", "Channel", "channels", { required: true }),
    numberField("maxSlots", "Slots"),
    DESCRIPTION_FIELD,
    conditionField("targeting", "Conditions"),
  ],
};
