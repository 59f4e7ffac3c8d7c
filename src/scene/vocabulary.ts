import type { CommandDeclaration, CommandTable } from "./commands/declare-command.ts";
import { FAMILIES } from "./commands/families.ts";
import { dictionary } from "./decode/collections.ts";
import type { Decoder } from "./decode/decoder.ts";
import type { Keys } from "./decode/struct.ts";
import { text } from "./decode/text.ts";
import type { Value } from "./expression/value.ts";
import type { PipelineAdditions, PipelineDescription } from "./sections/pipeline.ts";
import { pipelineDecoder } from "./sections/pipeline.ts";
import { SECTIONS } from "./sections/sections.ts";

/** A section of named entries that an extension adds to the top level. */
export interface SectionDeclaration<T> {
  readonly key: string;
  readonly decoder: Decoder<T>;
  /** Whether an entry may depend on the frame. */
  readonly varies?: boolean;
  /** What expressions can read of the entry with this number, as `NAME.member`. */
  valuesOf?(index: number): Readonly<Record<string, Value>>;
}

/** The words that an extension adds to scenes. A scene that has any of them needs the extension. */
export interface ExtensionWords {
  /** Also the heading of its commands in the manual. */
  readonly name: string;
  readonly commands?: CommandTable;
  readonly sections?: readonly SectionDeclaration<unknown>[];
  readonly pipeline?: PipelineAdditions;
}

/** Whether a pipeline has a stage, a key or a dynamic state of an extension. */
export function usesAdditions(description: PipelineDescription, additions: PipelineAdditions = {}): boolean {
  const { stages = [], dynamicStates = [] } = additions;
  return (
    description.stages.some(({ stage }) => stages.includes(stage)) ||
    description.dynamicState.some((state) => dynamicStates.includes(state)) ||
    (additions.hasKeys?.(description) ?? false)
  );
}

/** All that a scene can say: the core's commands and sections, and those of some extensions. */
export class Vocabulary {
  readonly extensions: readonly ExtensionWords[];
  /** By their headings in the manual. */
  readonly families: Readonly<Record<string, CommandTable>>;
  readonly commands: ReadonlyMap<
    string,
    { readonly family: string; readonly declaration: CommandDeclaration<unknown> }
  >;
  readonly addedSections: readonly SectionDeclaration<unknown>[];
  readonly pipeline: Decoder<PipelineDescription>;
  /** The top level of a scene. */
  readonly sections: Keys;

  constructor(extensions: readonly ExtensionWords[]) {
    this.extensions = extensions;
    this.families = {
      ...FAMILIES,
      ...Object.fromEntries(extensions.flatMap(({ name, commands }) => (commands ? [[name, commands]] : []))),
    };
    this.commands = new Map(
      Object.entries(this.families).flatMap(([family, table]) =>
        Object.entries(table).map(([name, declaration]) => [name, { family, declaration }] as const),
      ),
    );
    this.addedSections = extensions.flatMap(({ sections = [] }) => sections);
    this.pipeline = pipelineDecoder(extensions.flatMap(({ pipeline }) => pipeline ?? []));
    this.sections = {
      ...SECTIONS,
      pipelines: dictionary(text, this.pipeline),
      ...Object.fromEntries(this.addedSections.map(({ key, decoder }) => [key, dictionary(text, decoder)])),
    };
  }
}
