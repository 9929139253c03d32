import type { Schemas } from "../../api/client";
import { t } from "../../i18n";
import { format } from "../../i18n/format";

/** How an offer's worth comes about. */
export function valuationInWords(valuation: Schemas["Valuation"], propensity: number): string {
  const { baseline, cost, reportedValues } = valuation;
  const figures = {
    chance: format.percent(propensity),
    baseline: format.percent(baseline),
    value: format.money(valuation.value),
    cost: format.money(cost),
    reported: format.number(reportedValues),
  };
  return [
    baseline == null
      ? t("A chance of {{chance}}, times a value of {{value}}.", figures)
      : t(
          "The chance of the goal is {{chance}} with it and {{baseline}} with no offer. The difference counts, times a value of {{value}}.",
          figures,
        ),
    cost > 0 && t("The contact costs {{cost}}.", figures),
    reportedValues > 0 && t("Reported values that it rests on: {{reported}}.", figures),
    valuation.tooLittleData && t("There is too little data yet to rely on that."),
  ]
    .filter(Boolean)
    .join(" ");
}

export function whyEmpty({ meta, explanation }: Schemas["Recommendation"]): string {
  if (meta.uplift?.control)
    return t("This customer is in the flow's control group, which gets no offer, so that the uplift can be measured.");
  const worths = (explanation ?? []).flatMap(({ valuation }) => valuation?.expectedValue ?? []);
  if (worths.length > 0 && worths.every((worth) => worth <= 0)) {
    return t("No offer is worth more than 0 for this customer. Check the offers' revenue and the channel's cost.");
  }
  return meta.uplift && worths.length > 0
    ? t("No offer is made this time, so that the model learns what happens without one.")
    : t("No offer got through. The funnel shows where they stopped.");
}
