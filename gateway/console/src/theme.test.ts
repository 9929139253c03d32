import { DEFAULT_THEME, defaultCssVariablesResolver, mergeMantineTheme } from "@mantine/core";
import { expect, test } from "vitest";
import { consoleTheme, contrast, readableColours } from "./theme";

const theme = mergeMantineTheme(DEFAULT_THEME, consoleTheme);

test.each(["light", "dark"] as const)("tinted labels of all colours meet WCAG AA in the %s, hovered too", (scheme) => {
  const library = defaultCssVariablesResolver(theme);
  const variables: Record<string, string> = {
    ...library.variables,
    ...library[scheme],
    ...readableColours(theme)[scheme],
  };
  const resolved = (name: string): string =>
    (variables[name] ?? "").replace(/var\((.*)\)/, (_, to: string) => resolved(to));

  for (const colour of Object.keys(theme.colors)) {
    const of = (part: string) => resolved(`--mantine-color-${colour}-${part}`);
    expect(contrast(of("light-color"), of("light")), colour).toBeGreaterThanOrEqual(4.5);
    expect(contrast(of("light-color"), of("light-hover")), `${colour}, hovered`).toBeGreaterThanOrEqual(4.5);
  }
});
