import { Box, Group, Paper, Stack, Text } from "@mantine/core";
import { type Schemas, api, byId } from "../api/client";
import { t, term } from "../i18n";
import { ActionButton } from "../ui/buttons";
import { Diff } from "../ui/figures";
import { Status } from "../ui/states";

/** The diff comes from the server, not from the model, so it shows what approving really does. */
export function ProposalCard({ proposal: { id, status, role, diff } }: { proposal: Schemas["Proposal"] }) {
  return (
    <Paper withBorder p="sm">
      <Stack gap="xs">
        {diff.map((change, index) => (
          <div key={index}>
            <Text size="sm" fw={600}>
              {term(change.action)} · {term(change.entityType)} · {change.name}
            </Text>
            <Diff fields={change.fields} />
          </div>
        ))}
        <Group gap="xs">
          <Box mr="auto">
            <Status code={status} />
          </Box>
          {status === "pending" && (
            <ActionButton size="xs" run={() => api.POST("/ai/proposals/{id}/reject", byId(id))}>
              {t("Reject")}
            </ActionButton>
          )}
          {(status === "pending" || status === "applying") && (
            <ActionButton
              size="xs"
              variant="filled"
              least={role}
              run={() => api.POST("/ai/proposals/{id}/confirm", byId(id))}
              done={t("Saved")}
            >
              {t("Approve")}
            </ActionButton>
          )}
        </Group>
      </Stack>
    </Paper>
  );
}
