import { ActionIcon, CloseButton, Group, Menu, Stack, Title } from "@mantine/core";
import { IconHistory, IconPlus } from "@tabler/icons-react";
import { useState } from "react";
import { type Schemas, api, byId, unwrap } from "../api/client";
import { randomId } from "../api/files";
import { useAction, useRead } from "../api/hooks";
import { t } from "../i18n";
import { LinkButton } from "../ui/buttons";
import { Empty, Loaded } from "../ui/states";
import { Chat } from "./Chat";

interface Thread {
  id: string;
  /** Of a stored conversation that is taken up again. */
  stored?: Schemas["ConversationHistory"];
}

export default function Assistant({ open, onClose }: { open: boolean; onClose: () => void }) {
  const [thread, setThread] = useState<Thread>(() => ({ id: randomId() }));
  const status = useRead(["config-status"], () => api.GET("/ai/config-status"));
  const earlier = useRead(["conversations"], () =>
    api.GET("/ai/conversations", { params: { query: { mine: true, limit: 15 } } }),
  );
  const reopen = useAction(async (id: string) =>
    setThread({ id, stored: await unwrap(api.GET("/ai/conversations/{id}", byId(id))) }),
  );
  return (
    <Stack
      h="100%"
      p="sm"
      gap="xs"
      onKeyDown={(event) => event.key === "Escape" && event.currentTarget.contains(event.target as Node) && onClose()}
    >
      <Group gap={4}>
        <Title order={2} mr="auto">
          {t("Assistant")}
        </Title>
        <Menu position="bottom-end" width={320} onOpen={() => void earlier.refetch()}>
          <Menu.Target>
            <ActionIcon variant="subtle" color="gray" aria-label={t("Earlier conversations")}>
              <IconHistory size={18} />
            </ActionIcon>
          </Menu.Target>
          <Menu.Dropdown>
            <Menu.Label>{t("Earlier conversations")}</Menu.Label>
            {earlier.data?.map(({ id, title }) => (
              <Menu.Item key={id} onClick={() => reopen.mutate(id)}>
                {title}
              </Menu.Item>
            ))}
          </Menu.Dropdown>
        </Menu>
        <ActionIcon
          variant="subtle"
          color="gray"
          aria-label={t("New conversation")}
          onClick={() => setThread({ id: randomId() })}
        >
          <IconPlus size={18} />
        </ActionIcon>
        <CloseButton aria-label={t("Close")} onClick={onClose} />
      </Group>
      <Loaded query={status}>
        {({ configured }) =>
          configured ? (
            <Chat key={thread.id} open={open} {...thread} />
          ) : (
            <Empty text={t("The assistant needs a language model, which an admin can connect.")}>
              <LinkButton to="/settings/provider" least="admin">
                {t("Connect a provider")}
              </LinkButton>
            </Empty>
          )
        }
      </Loaded>
    </Stack>
  );
}
