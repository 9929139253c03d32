import { type Phrase, t } from "../../i18n";

const HISTORY_COUNTS = new Map<string, Phrase>([
  ["contacts", "Contacts ({{scope}})"],
  ["refusals", "Refusals ({{scope}})"],
  ["successes", "Successes ({{scope}})"],
  ["daysSince", "Days since the last interaction ({{scope}})"],
]);

const HISTORY_SCOPES = new Map<string, Phrase>([
  ["offer", "this offer"],
  ["category", "this category"],
  ["channel", "this channel"],
  ["all", "all offers"],
]);

const OF_DECISION = new Map<string, Phrase>([
  ["channel", "Channel"],
  ["placement", "Placement"],
  ["rank", "Rank"],
]);

/** A customer's own field keeps its name. */
export function predictorInWords(predictor: string): string {
  const [source, ...path] = predictor.split(".");
  const name = path.join(".");
  const scope = HISTORY_SCOPES.get(path[0] ?? "");
  const count = HISTORY_COUNTS.get(path.slice(1).join("."));
  const ofDecision = OF_DECISION.get(name);
  if (source === "history" && scope && count) return t(count, { scope: t(scope) });
  if (source === "decision" && ofDecision) return t(ofDecision);
  if (source === "metric" && name) return t("Metric “{{name}}”", { name });
  if (source === "context" && name) return t("“{{name}}” of the request", { name });
  return predictor;
}
