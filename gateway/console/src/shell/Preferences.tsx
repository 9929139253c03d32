import { ActionIcon, NativeSelect, useComputedColorScheme, useMantineColorScheme } from "@mantine/core";
import { IconMoon, IconSun } from "@tabler/icons-react";
import { LANGUAGES, chooseLanguage, t, useLanguage } from "../i18n";

export function Preferences() {
  const { setColorScheme } = useMantineColorScheme();
  const dark = useComputedColorScheme() === "dark";
  return (
    <>
      <NativeSelect
        aria-label={t("Language")}
        value={useLanguage()}
        data={Object.entries(LANGUAGES).map(([value, label]) => ({ value, label }))}
        onChange={(event) => chooseLanguage(event.target.value)}
      />
      <ActionIcon
        variant="default"
        size="lg"
        aria-label={dark ? t("Light theme") : t("Dark theme")}
        onClick={() => setColorScheme(dark ? "light" : "dark")}
      >
        {dark ? <IconSun size={18} /> : <IconMoon size={18} />}
      </ActionIcon>
    </>
  );
}
