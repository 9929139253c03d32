import { Group, Progress, Table, Text } from "@mantine/core";
import type { Schemas } from "../api/client";
import { asValues, isRecord } from "../values/values";
import { t, term } from "../i18n";
import { format } from "../i18n/format";
import { DataTable } from "./DataTable";
import { Note } from "./layout";

export function Stat({ label, value, note }: { label: string; value: string; note?: string }) {
  return (
    <div>
      <Note>{label}</Note>
      <Text fz={24} fw={650} lh={1.25}>
        {value}
      </Text>
      {note && (
        <Text size="xs" c="dimmed">
          {note}
        </Text>
      )}
    </div>
  );
}

/** A labelled bar. */
export function Meter({ label, share, value, color }: { label: string; share: number; value: string; color?: string }) {
  return (
    <div>
      <Group justify="space-between" gap="xs" wrap="nowrap" fz="sm">
        <Text inherit truncate>
          {label}
        </Text>
        <Text inherit fw={600} flex="none">
          {value}
        </Text>
      </Group>
      <Progress value={100 * Math.min(1, share)} color={color} aria-label={label} />
    </div>
  );
}

export function rangeOf({ lower, upper }: Schemas["Estimate"], show: (value: number) => string): string {
  return t("{{lower}} to {{upper}}", { lower: show(lower), upper: show(upper) });
}

export function withRange(figure: Schemas["Estimate"], show: (value: number) => string): string {
  return `${show(figure.estimate)} (${rangeOf(figure, show)})`;
}

/** With its interval below it, or a dash while there is too little data. */
export function EstimateStat({
  label,
  of,
  show,
}: {
  label: string;
  of?: Schemas["Estimate"] | null;
  show: (value: number) => string;
}) {
  return of ? (
    <Stat label={label} value={show(of.estimate)} note={t("95% interval: {{range}}", { range: rangeOf(of, show) })} />
  ) : (
    <Stat label={label} value="–" note={term("too_little_data")} />
  );
}

/** Every field, whatever it is called. */
export function Facts({ of }: { of: object }) {
  return (
    <Table variant="vertical" layout="fixed" withTableBorder>
      <Table.Tbody>
        {Object.entries(of).map(([name, value]) => (
          <Table.Tr key={name}>
            <Table.Th w="45%" scope="row" className="verbatim">
              {name}
            </Table.Th>
            <Table.Td className="verbatim">{format.value(value)}</Table.Td>
          </Table.Tr>
        ))}
      </Table.Tbody>
    </Table>
  );
}

/** Goes into objects, so that one changed setting is one row. */
function changesIn({ field, before, after }: Schemas["FieldDiff"]): Schemas["FieldDiff"][] {
  if (JSON.stringify(before ?? null) === JSON.stringify(after ?? null)) return [];
  if (!isRecord(before ?? {}) || !isRecord(after ?? {})) return [{ field, before, after }];
  const [old, now] = [asValues(before), asValues(after)];
  return Object.keys({ ...old, ...now }).flatMap((name) =>
    changesIn({ field: field ? `${field}.${name}` : name, before: old[name], after: now[name] }),
  );
}

export function Diff({ fields }: { fields: Schemas["FieldDiff"][] }) {
  const side = (value: unknown, tone: string) =>
    value == null ? (
      "–"
    ) : (
      <Text span inherit className="verbatim" px={4} bdrs="sm" bg={`var(--mantine-color-${tone}-light)`}>
        {format.value(value)}
      </Text>
    );
  return (
    <DataTable
      rows={fields.flatMap(changesIn)}
      pageSize={100}
      columns={[
        { heading: t("Field"), cell: (change) => change.field },
        { heading: t("Before"), cell: (change) => side(change.before, "red") },
        { heading: t("After"), cell: (change) => side(change.after, "teal") },
      ]}
    />
  );
}
