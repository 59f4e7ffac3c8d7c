import { printable } from "../base/printable.ts";

/** HTML or XML that is known to be well formed. */
export class Markup {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

function serialize(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === undefined) return "";
  if (typeof content === "object") return content.map(serialize).join("");
  // XML has no way to write half a surrogate pair, U+FFFE or U+FFFF.
  return printable(String(content))
    .replace(/[\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A template tag that escapes all that it is given, but for other markup, so that users' text stays text. */
export function markup(parts: TemplateStringsArray, ...contents: Content[]): Markup {
  return new Markup(parts.map((part, i) => part + serialize(contents[i])).join(""));
}

/** A part of a page that brings a style and one script of its own. */
export interface PagePart {
  readonly body: Markup;
  readonly style: Markup;
  /** As a content security policy names it. */
  readonly scriptHash: string;
}
