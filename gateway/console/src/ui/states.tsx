import { Alert, Badge, Button, Center, Group, Loader, Stack, Text } from "@mantine/core";
import { IconAlertCircle, IconAlertTriangle } from "@tabler/icons-react";
import type { UseQueryResult } from "@tanstack/react-query";
import type { ReactNode } from "react";
import { t, term } from "../i18n";

export function Waiting() {
  return (
    <Center p="xl">
      <Loader size="sm" role="status" aria-label={t("Loading")} />
    </Center>
  );
}

export function Failure({ error }: { error: Error | null | undefined }) {
  return (
    error && (
      <Alert color="red" icon={<IconAlertCircle />}>
        {error.message}
      </Alert>
    )
  );
}

export function Warnings({ list }: { list: string[] | null | undefined }) {
  return (
    !!list?.length && (
      <Alert color="orange" icon={<IconAlertTriangle />} role="status">
        {list.map((warning, index) => (
          <div key={index}>{warning}</div>
        ))}
      </Alert>
    )
  );
}

/** What was read last stays when a refresh fails, so that no form loses its input. */
export function Loaded<T>({ query, children }: { query: UseQueryResult<T>; children: (data: T) => ReactNode }) {
  return (
    <>
      {query.error && (
        <Stack gap="xs" align="flex-start">
          <Failure error={query.error} />
          <Button variant="default" size="xs" onClick={() => void query.refetch()}>
            {t("Try again")}
          </Button>
        </Stack>
      )}
      {query.data !== undefined ? children(query.data) : !query.error && <Waiting />}
    </>
  );
}

/** Its children are the next step. */
export function Empty({ text, children }: { text: string; children?: ReactNode }) {
  return (
    <Stack align="center" gap="sm" py="xl" px="md">
      <Text c="dimmed" ta="center" maw={480}>
        {text}
      </Text>
      <Group justify="center">{children}</Group>
    </Stack>
  );
}

const TONES: Record<string, string[]> = {
  teal: [
    "active",
    "completed",
    "success",
    "applied",
    "selected",
    "positive",
    "champion",
    "winner",
    "recorded",
    "latest",
    "credited",
    "best",
    "gain",
  ],
  red: ["failed", "failure", "denied", "blocked", "negative", "critical", "deleted", "sample_ratio_mismatch", "loss"],
  orange: ["paused", "warning", "drifting", "pending", "beaten"],
  indigo: ["running", "new", "info", "challenger", "recommendation", "admin"],
};

export function Status({ code, tone }: { code: string; tone?: string | null }) {
  const color = Object.keys(TONES).find((name) => TONES[name]?.includes(tone ?? code)) ?? "gray";
  return (
    <Badge color={color} miw="max-content">
      {term(code)}
    </Badge>
  );
}
