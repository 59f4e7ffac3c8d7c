import type { Span } from "../../base/diagnostic.ts";

/** A word of the source. One that a macro's body supplied stands where the macro was called. */
export interface Token extends Span {
  /** A stray is a character that GLSL has no use for. */
  readonly kind: "name" | "number" | "string" | "symbol" | "stray" | "end";
  readonly text: string;
  readonly startsLine: boolean;
  readonly followsSpace: boolean;
  readonly expansion: Expansion | undefined;
}

/** One call of a macro. */
export interface Expansion {
  /** The name in the `#define`. */
  readonly macro: Token;
  /** The call whose result held this one. */
  readonly outer: Expansion | undefined;
}

/** A token as a message spells it. */
export const quoted = ({ kind, text }: Token): string =>
  kind === "end" ? "the end of the shader" : kind === "string" ? "a string" : `"${text}"`;
