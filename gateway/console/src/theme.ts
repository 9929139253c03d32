import { type CSSVariablesResolver, createTheme } from "@mantine/core";

export const consoleTheme = createTheme({
  primaryColor: "indigo",
  primaryShade: { light: 7, dark: 8 },
  defaultRadius: "md",
  respectReducedMotion: true,
  headings: {
    fontWeight: "650",
    sizes: { h1: { fontSize: "1.6rem" }, h2: { fontSize: "1.1rem" }, h3: { fontSize: "1rem" } },
  },
  components: {
    Badge: { defaultProps: { variant: "light", tt: "none", size: "md", radius: "sm" } },
    Paper: { defaultProps: { radius: "md" } },
    Anchor: { defaultProps: { inherit: true } },
    InputWrapper: { defaultProps: { inputWrapperOrder: ["label", "input", "description", "error"] } },
  },
});

/** The library's own greys, links and tinted labels are too faint for WCAG AA. */
export const readableColours: CSSVariablesResolver = () => ({
  variables: {},
  light: {
    "--mantine-color-dimmed": "#5c636a",
    "--mantine-color-anchor": "#364fc7",
    "--mantine-color-error": "#c92a2a",
    "--mantine-color-teal-light-color": "#065f46",
    "--mantine-color-orange-light-color": "#8a3500",
    "--mantine-color-red-light-color": "#a61e1e",
    "--page-background": "#f6f7fb",
  },
  dark: {
    "--mantine-color-dimmed": "#adb5bd",
    "--mantine-color-anchor": "#91a7ff",
    "--mantine-color-error": "#ff8787",
    "--page-background": "#1a1a1c",
  },
});
