import { type CSSVariablesResolver, type MantineTheme, createTheme, darken, luminance } from "@mantine/core";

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

/** What WCAG AA asks of text, and a little for rounding. */
const LEAST_CONTRAST = 4.6;

export function contrast(one: string, other: string): number {
  const ratio = (luminance(one) + 0.05) / (luminance(other) + 0.05);
  return Math.max(ratio, 1 / ratio);
}

function darkEnough(text: string, background: string): string {
  const steps = Array.from({ length: 20 }, (_, step) => darken(text, step / 20));
  return steps.find((darker) => contrast(darker, background) >= LEAST_CONTRAST) ?? "#000";
}

/** A tinted label's text is shade 9, and its background is darkest under the pointer, where it is shade 2. */
function tintedLabels({ colors }: MantineTheme) {
  return Object.fromEntries(
    Object.entries(colors).map(([name, shades]) => [
      `--mantine-color-${name}-light-color`,
      darkEnough(shades[9], shades[2]),
    ]),
  );
}

/** The library's own greys, links and tinted labels are too faint for WCAG AA. */
export const readableColours: CSSVariablesResolver = (theme) => ({
  variables: {},
  light: {
    "--mantine-color-dimmed": "#5c636a",
    "--mantine-color-anchor": "#364fc7",
    "--mantine-color-error": "#c92a2a",
    ...tintedLabels(theme),
    "--page-background": "#f6f7fb",
  },
  dark: {
    "--mantine-color-dimmed": "#adb5bd",
    "--mantine-color-anchor": "#91a7ff",
    "--mantine-color-error": "#ff8787",
    "--page-background": "#1a1a1c",
  },
});
