// Layout only: fonts and colours come from the page, whose `::part` rules win over these.
const RULES =
  ":host{display:block}" +
  ":host([hidden]){display:none}" +
  "article{display:grid;gap:.5em;justify-items:start;overflow-wrap:anywhere}" +
  "article+article{margin-top:1em}" +
  "img{max-width:100%}" +
  "[role=heading]{font-size:1.25em;font-weight:bold}";

let sheet: CSSStyleSheet | undefined;

/** A Content-Security-Policy blocks a `style` element, but not a constructed style sheet. */
export function addStyles(root: ShadowRoot): void {
  if (!root.adoptedStyleSheets) return;
  if (!sheet) {
    sheet = new CSSStyleSheet();
    sheet.replaceSync(RULES);
  }
  root.adoptedStyleSheets = [sheet];
}
