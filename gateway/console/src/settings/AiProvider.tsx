import { Group } from "@mantine/core";
import { type Schemas, api } from "../api/client";
import { useRead } from "../api/hooks";
import { choiceField, numberField, secretField, textField } from "../form/simpleFields";
import { t } from "../i18n";
import { ActionButton } from "../ui/buttons";
import { Page, Section } from "../ui/layout";
import { Status } from "../ui/states";
import { SettingsForm } from "./SettingsForm";

const PROVIDERS = ["openai", "anthropic", "google", "ollama", "lm_studio"] satisfies Schemas["AiConfig"]["provider"][];

const FIELDS = [
  choiceField("provider", "Provider", PROVIDERS, {
    resets: () => ({ model: undefined, baseUrl: undefined, timeoutSeconds: undefined }),
  }),
  textField("model", "Model", { help: "Empty means the provider's default." }),
  textField("baseUrl", "Address", { help: "Empty means the provider's default." }),
  secretField("apiKey", "API key", {
    wide: true,
    help: "Stored credentials are never shown. Leave these empty to keep them.",
  }),
  numberField("timeoutSeconds", "Seconds to wait for a response"),
];

export function AiProvider() {
  const config = useRead(["ai-config"], () => api.GET("/ai/config")).data;
  return (
    <Page
      title={t("AI provider")}
      about={t("The language model behind the assistant and agents. Decisions do not need one.")}
      actions={
        config?.source === "tenant" && (
          <ActionButton
            least="admin"
            run={() => api.DELETE("/ai/config")}
            confirm={t("The stored key is deleted, and the operator's provider is used if there is one.")}
          >
            {t("Disconnect")}
          </ActionButton>
        )
      }
    >
      <Section>
        {config && (
          <Group>
            <Status code={config.configured ? "active" : "inactive"} />
          </Group>
        )}
        <SettingsForm path="/ai/config" fields={FIELDS} writable={FIELDS.map(({ name }) => name)} />
      </Section>
    </Page>
  );
}
