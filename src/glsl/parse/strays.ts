import type { Details } from "../language/report.ts";

/** The characters that come in with text from web pages and word processors, and what each was meant to be. */
const LOOK_ALIKES: Readonly<Record<number, readonly [name: string, meant?: string]>> = {
  0: ["null character"],
  160: ["no-break space", " "],
  173: ["soft hyphen"],
  215: ["multiplication sign", "*"],
  894: ["Greek question mark", ";"],
  8194: ["en space", " "],
  8195: ["em space", " "],
  8201: ["thin space", " "],
  8203: ["zero-width space"],
  8206: ["left-to-right mark"],
  8208: ["hyphen", "-"],
  8211: ["en dash", "-"],
  8212: ["em dash", "-"],
  8220: ["left double quotation mark", '"'],
  8221: ["right double quotation mark", '"'],
  8239: ["narrow no-break space", " "],
  8722: ["minus sign", "-"],
  8727: ["asterisk operator", "*"],
  12288: ["ideographic space", " "],
  65279: ["byte-order mark"],
};

/** From the ASCII characters to their full-width forms. */
const FULL_WIDTH_SHIFT = 0xfee0;

/** Names a character that GLSL has no use for. */
export function describeStray(character: string): [message: string, details: Details] {
  if (character === '"') return ["this string is never closed", {}];
  if (/[!-~]/.test(character)) return [`stray "${character}" in the shader`, {}];
  const code = character.codePointAt(0) ?? 0;
  const narrow = String.fromCharCode(code - FULL_WIDTH_SHIFT);
  const known = code > 0xff00 && code < 0xff5f ? [`full-width "${narrow}"`, narrow] : LOOK_ALIKES[code];
  const number = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
  if (!known) {
    const shown = /[\p{L}\p{P}\p{S}]/u.test(character) ? ` "${character}"` : "";
    return [`stray character${shown} (${number}) in the shader`, { help: "outside comments, GLSL is ASCII" }];
  }
  const [name, meant] = known;
  const help = meant ? `replace it with ${meant === " " ? "an ordinary space" : `\`${meant}\``}` : "delete it";
  return [`stray ${name} (${number}) in the shader`, { help }];
}

/** Whether the text around a stray makes sense without it. */
export const isInvisible = (character: string): boolean => /^[\p{Z}\p{C}]$/u.test(character);
