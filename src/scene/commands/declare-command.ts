import type { Decoder } from "../decode/decoder.ts";
import { type Fields, type Keys, type StructOptions, struct } from "../decode/struct.ts";

/** What is known of a command apart from its keys. */
interface CommandTraits {
  /** Where it may stand in relation to a render pass, if not anywhere. */
  readonly pass?: "inside" | "outside";
  /** The vendor suffix that the VUIDs of its C function have. */
  readonly suffix?: "KHR" | "EXT" | "NV" | "NVX";
  /** The structure whose VUIDs hold its rules, if its function does not. */
  readonly rulesOf?: string;
}

/** One declaration drives parsing, the JSON Schema and the manual. */
export interface CommandDeclaration<T> extends CommandTraits {
  readonly summary: string;
  readonly keys: Keys;
  readonly decoder: Decoder<T>;
}

/** The first key is the one that a scalar or a list in place of the map gives. */
export function command<K extends Keys>(
  summary: string,
  keys: K,
  options: CommandTraits & StructOptions<NoInfer<K>> = {},
): CommandDeclaration<Fields<K>> {
  return { ...options, summary, keys, decoder: struct(keys, { ...options, shorthand: true }) };
}

/** The arguments of each command of a family. */
export type ArgumentsOf<Family> = {
  [Name in keyof Family]: Family[Name] extends CommandDeclaration<infer T> ? T : never;
};

/** Commands that belong together, by their short names. */
export type CommandTable = Readonly<Record<string, CommandDeclaration<unknown>>>;
