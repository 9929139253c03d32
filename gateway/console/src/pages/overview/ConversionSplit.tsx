import type { Schemas } from "../../api/client";
import { t } from "../../i18n";
import { format } from "../../i18n/format";
import { Stat } from "../../ui/figures";
import { Note } from "../../ui/layout";

export function ConversionSplit({ credited, organic }: Record<"credited" | "organic", Schemas["Conversions"]>) {
  return (
    <>
      <div className="tiles">
        <Stat label={t("Credited conversions")} value={format.number(credited.conversions)} />
        <Stat label={t("Credited revenue")} value={format.number(credited.revenue)} />
        <Stat label={t("Organic conversions")} value={format.number(organic.conversions)} />
        <Stat label={t("Organic revenue")} value={format.number(organic.revenue)} />
      </div>
      <Note>{t("A credited conversion followed an offer. An organic one did not.")}</Note>
    </>
  );
}
