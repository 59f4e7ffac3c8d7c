import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import { Problems } from "../../base/problems.ts";
import { dictionary } from "../decode/collections.ts";
import { mapped } from "../decode/decoder.ts";
import { text } from "../decode/text.ts";
import type { Scope } from "../scope.ts";
import { settled } from "../staged.ts";

const LITERAL = /^([+-]?[\d.]\w*\.?\w*|true|false)$/;

/** A param as GLSL. A number keeps its spelling, since `2.0` and `2` differ there. */
function spellParam(name: string, at: Span, { variables, texts }: Scope): string | undefined {
  const [written, staged] = [texts.get(name), variables.get(name)];
  if (!staged || (written !== undefined && LITERAL.test(written))) return written;
  if (staged.varies) throw new InputError(`a define cannot change from frame to frame, as "${name}" does`, { at });
  const value = new Problems().attempt(() => settled(staged));
  if (value === undefined || typeof value === "number") return value?.toString() ?? written;
  if (Array.isArray(value) && value.length >= 2 && value.length <= 4) return `vec${value.length}(${value.join(", ")})`;
  throw new InputError(`"${name}" is not a number, a vector or a text, so it cannot be a define`, { at });
}

const macroName = mapped(text, (name, at) => {
  if (/^[A-Za-z_]\w*(\([\w\s,]*\))?$/.test(name)) return name;
  throw new InputError(`"${name}" cannot be the name of a macro`, { at });
});

const macroBody = mapped(text, (written, at, scope) => spellParam(written, at, scope) ?? written);

/** The macros of a GLSL shader. `true` is 1, and `false` leaves the name undefined. */
export const defines = mapped(dictionary(macroName, macroBody), (entries) =>
  Object.fromEntries(
    entries.flatMap(({ key, value }) => (value === "false" ? [] : [[key, value === "true" ? "1" : value]])),
  ),
);
