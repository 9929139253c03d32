import { Anchor, Badge, Group, Paper, Stack, Text, Title } from "@mantine/core";
import { Link } from "react-router";
import { type Schemas, api } from "../../api/client";
import { useAll } from "../../api/collections";
import { FormButton } from "../../form/Form";
import { byKey, referenceField } from "../../form/referenceFields";
import { numberField } from "../../form/simpleFields";
import { type Values, asText } from "../../values/values";
import { t } from "../../i18n";
import { format } from "../../i18n/format";
import { Warnings } from "../../ui/states";
import { CreativePreview } from "../studio/CreativePreview";
import { Meter } from "../../ui/figures";
import { Note } from "../../ui/layout";
import { predictorInWords } from "../models/predictors";
import { valuationInWords } from "./wording";

const FACTORS = [
  ["propensity", "Propensity"],
  ["relevance", "Relevance"],
  ["impact", "Impact"],
  ["emphasis", "Emphasis"],
  ["fit", "Fit"],
] as const;

const OUTCOME_FIELDS = [
  referenceField("outcome", "Outcome", "outcome-types", {
    required: true,
    by: byKey,
    among: ({ status }) => status === "active",
  }),
  numberField("conversionValue", "Value"),
];

interface Props {
  offer: Schemas["RankedOffer"];
  decision: Schemas["Recommendation"];
  explanation?: Schemas["Explanation"];
}

export function RankedOffer({ offer, decision: { customerId, recommendationId, meta }, explanation }: Props) {
  const template = useAll("creatives").data?.find(({ id }) => id === offer.creativeId)?.templateType;
  const { factors, valuation } = explanation ?? {};
  const drivers = explanation?.contributions
    ?.slice(0, 4)
    .map(({ predictor, contribution }) => `${contribution < 0 ? "↓" : "↑"}\u00a0${predictorInWords(predictor)}`);
  const report = (values: Values) =>
    api.POST("/respond", {
      body: {
        ...values,
        customerId,
        recommendationId,
        rank: offer.rank,
        idempotencyKey: `${recommendationId}:${offer.rank}:${asText(values.outcome)}`,
      },
    });

  return (
    <Paper component="article" withBorder p="sm">
      <Stack gap="xs">
        <Group gap="xs">
          <Badge variant="filled" size="lg" circle>
            {offer.rank}
          </Badge>
          <Title order={3}>
            <Anchor component={Link} to={`/studio/offers/${offer.offerId}`} c="inherit">
              {offer.offerName}
            </Anchor>
          </Title>
          {offer.categoryName && <Badge color="gray">{offer.categoryName}</Badge>}
          {offer.mandatory && <Badge color="orange">{t("Mandatory")}</Badge>}
          {offer.explored && <Badge>{t("Tried in order to learn")}</Badge>}
          <Text ml="auto" size="sm">
            {t(offer.expectedValue == null ? "Score" : meta.uplift ? "Expected added value" : "Expected value")}{" "}
            <b>{offer.expectedValue == null ? format.number(offer.score, 3) : format.money(offer.expectedValue)}</b>
          </Text>
        </Group>
        <Warnings list={offer.contentError ? [offer.contentError] : []} />
        {offer.creativeId && <CreativePreview content={offer.content} template={template ?? ""} />}
        {factors && valuation && <Note>{valuationInWords(valuation, factors.propensity)}</Note>}
        {factors && !valuation && (
          <Group grow gap="sm" wrap="nowrap">
            {FACTORS.filter(([name]) => name !== "fit" || factors.fit < 1).map(([name, label]) => (
              <Meter key={name} label={t(label)} share={factors[name]} value={format.number(factors[name])} />
            ))}
          </Group>
        )}
        <Group justify="space-between" gap="xs">
          {!!drivers?.length && (
            <Note>
              {t("What moved the propensity:")} {drivers.join("; ")}
            </Note>
          )}
          {!meta.dryRun && (
            <FormButton
              title={t("Report an outcome")}
              least="editor"
              button={{ size: "xs", variant: "default" }}
              fields={OUTCOME_FIELDS}
              initial={{ outcome: "click" }}
              submit={t("Report")}
              done={t("The outcome is recorded.")}
              onSubmit={report}
            />
          )}
        </Group>
      </Stack>
    </Paper>
  );
}
