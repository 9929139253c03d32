import { Button, Group, Text } from "@mantine/core";
import type { ReactNode } from "react";
import { t } from "../i18n";
import { Dialog } from "./layout";

interface Props {
  text: string;
  /** What the button that goes ahead says. */
  children: ReactNode;
  onConfirm: () => void;
  onCancel: () => void;
}

export function Confirmation({ text, children, onConfirm, onCancel }: Props) {
  return (
    <Dialog title={t("Are you sure?")} onClose={onCancel}>
      <Text>{text}</Text>
      <Group justify="flex-end">
        <Button variant="default" onClick={onCancel} data-autofocus>
          {t("Cancel")}
        </Button>
        <Button onClick={onConfirm}>{children}</Button>
      </Group>
    </Dialog>
  );
}
