import type { Entities } from "../../api/collections";
import { NAME_FIELD, STATUS_FIELD } from "../../catalog/commonFields";
import type { Draft, Kind } from "../../catalog/kind";
import { listField, moreFields, pairsField } from "../../form/compoundFields";
import { attributeField, referenceField } from "../../form/referenceFields";
import { choiceField, longTextField, numberField, textField } from "../../form/simpleFields";
import { asText, asValues, valueAt } from "../../values/values";
import { t, term } from "../../i18n";
import { LinkButton } from "../../ui/buttons";
import { Section } from "../../ui/layout";
import { CreativePreview } from "./CreativePreview";

const TEMPLATES = [
  "web_banner",
  "web_overlay",
  "email_html",
  "email_text",
  "sms_text",
  "push_notification",
  "in_app_banner",
  "in_app_modal",
  "in_app_card",
  "whatsapp_template",
  "webhook_payload",
] satisfies Entities["creatives"]["templateType"][];

function CreativeAside({ values }: Draft<Entities["creatives"]>) {
  return (
    <Section
      title={t("Preview")}
      about={t("The playground fills in a customer's own values.")}
      actions={
        <LinkButton to="/playground" size="xs" variant="default">
          {t("Open the playground")}
        </LinkButton>
      }
    >
      <CreativePreview content={asValues(values.content)} template={asText(values.templateType)} />
    </Section>
  );
}

export const creativeKind: Kind<"creatives"> = {
  collection: "creatives",
  entityType: "creative",
  route: "/studio/creatives",
  title: "Creatives",
  create: "New creative",
  about: "How an offer looks on one channel.",
  least: "editor",
  initial: { status: "active", templateType: "web_banner", templateEngine: "liquid" },
  needs: { collection: "offers", to: "/studio/offers/new", step: "Create an offer" },
  columns: () => [
    { heading: t("Offer"), cell: (creative) => creative.offer?.name },
    { heading: t("Channel"), cell: (creative) => creative.channel?.name },
    { heading: t("Template"), cell: (creative) => term(creative.templateType) },
  ],
  aside: CreativeAside,
  fields: [
    NAME_FIELD,
    STATUS_FIELD,
    referenceField("offerId", "Offer", "offers", { required: true }),
    referenceField("channelId", "Channel", "channels", { required: true, resets: () => ({ placementId: undefined }) }),
    choiceField("templateType", "Template", TEMPLATES),
    textField("content.subject", "Subject", {
      wide: true,
      when: (values) => asText(values.templateType).startsWith("email") || !!valueAt(values, "content.subject"),
    }),
    textField("content.headline", "Headline", { wide: true }),
    longTextField("content.body", "Text", {
      help: "A customer's field in double braces, such as first_name, becomes its value. Liquid adds conditions, loops and filters such as default.",
    }),
    textField("content.ctaText", "Button text"),
    textField("content.ctaUrl", "Button link"),
    moreFields("More", [
      referenceField("placementId", "Placement", "placements", {
        among: (placement, values) => placement.channelId === values.channelId,
      }),
      choiceField("templateEngine", "Template language", ["liquid"], { none: "Placeholders only" }),
      numberField("weight", "Weight", { help: "Its share among the offer's creatives." }),
      textField("abTestVariant", "Variant"),
      pairsField("content", "Other content", {
        except: ["subject", "headline", "body", "ctaText", "ctaUrl"],
        plain: true,
      }),
      listField("personalization", "Variables", [
        textField("variable", "Name", { required: true }),
        attributeField("source", "Field"),
        textField("fallback", "Fallback"),
      ]),
    ]),
  ],
};
