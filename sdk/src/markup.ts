import { type Child, element } from "./dom.js";
import { safeUrl } from "./links.js";

const ALLOWED_TAG =
  /^(a|b|br|div|em|h[2-6]|hr|i|img|li|ol|p|s|small|span|strong|su[bp]|table|tbody|t[dhr]|thead|u|ul)$/;
/** Other tags leave their text behind, but the text of these is not for reading. */
const DROPPED_TAG = /^(script|style|title|iframe|noscript|object|svg|math|textarea|select)$/;

interface HtmlPolicy {
  createHTML(html: string): string;
}
declare const trustedTypes: { createPolicy(name: string, rules: HtmlPolicy): HtmlPolicy } | undefined;

let policy: HtmlPolicy | undefined;

/** For pages that require Trusted Types. It can pass everything, because its output only ever goes to `parse`. */
function createPolicy(): HtmlPolicy {
  const rules = { createHTML: (html: string) => html };
  try {
    return trustedTypes?.createPolicy("nextbest", rules) ?? rules;
  } catch {
    return rules;
  }
}

/** A template's content is inert: nothing in it runs or loads. */
function parse(html: string): DocumentFragment {
  const template = document.createElement("template");
  template.innerHTML = (policy ??= createPolicy()).createHTML(html);
  return template.content;
}

/** Builds new nodes from what is allowed, so that no parsed node reaches the page and nothing is parsed twice. */
function copy(node: Node): Child[] {
  if (node instanceof Text) return [node.data];
  // The names of a form's controls shadow its own properties, so none of those can be trusted.
  if (node instanceof HTMLFormElement) return [];
  if (!(node instanceof Element) || DROPPED_TAG.test(node.localName)) return [];
  const tag = node.localName;
  const children = [...node.childNodes].flatMap(copy);
  if (!ALLOWED_TAG.test(tag)) return children;
  const attributes = {
    // A page's style sheet reaches into a shadow tree only by part names.
    part: [tag, ...node.classList].join(" "),
    title: node.getAttribute("title"),
    lang: node.getAttribute("lang"),
    dir: node.getAttribute("dir"),
    ...(tag === "a" && { href: safeUrl(node.getAttribute("href")) }),
    ...(tag === "img" && { src: safeUrl(node.getAttribute("src")), alt: node.getAttribute("alt") ?? "" }),
  };
  return [element(tag, attributes, children)];
}

export const sanitize = (html: string): Child[] => [...parse(html).childNodes].flatMap(copy);

export const textOf = (html: string): string => parse(html).textContent ?? "";
