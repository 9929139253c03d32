import type { Schemas } from "../../api/client";
import { t } from "../../i18n";
import { DataTable } from "../../ui/DataTable";

export function RejectedRows({ errors }: { errors: Schemas["RowError"][] }) {
  return (
    <DataTable
      rows={errors}
      pageSize={10}
      columns={[
        { heading: t("Line"), cell: (error) => error.line },
        { heading: t("Column"), cell: (error) => error.column ?? "–" },
        { heading: t("Reason"), cell: (error) => error.message },
      ]}
    />
  );
}
