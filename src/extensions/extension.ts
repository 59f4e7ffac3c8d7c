import type { Draw, ExtensionOperation } from "../commands/command-buffer.ts";
import type { ObjectHooks } from "../commands/objects/create-objects.ts";
import type { RecordingHooks } from "../commands/record/recorder.ts";
import type { DeviceHooks } from "../device/executable.ts";
import type { Scene } from "../scene/scene.ts";
import type { ExtensionWords } from "../scene/vocabulary.ts";

/** How an extension's own parts read in a listing. */
export interface ListingHooks {
  /** The arguments of one of its operations. */
  describeOperation?(operation: ExtensionOperation): string;
  /** What it adds to the state of a draw: a text for each piece, by name. */
  describeDraw?(draw: Draw): Readonly<Record<string, string>>;
}

/**
 * All the ways in which the core calls an extension. Each layer declares its own hooks, and none imports an extension.
 * A hook may narrow a parameter's type to the one that has the extension's own members.
 */
export interface Extension extends ObjectHooks, RecordingHooks, DeviceHooks, ListingHooks {}

/** What is known of an extension before it is loaded: what brings it in. */
export interface ExtensionEntry extends ExtensionWords {
  /** Of SPIR-V. A shader that declares one brings the extension in, whatever its stage. */
  readonly capabilities?: readonly string[];
  /** For one that a scene can need without using any of its words. */
  isNeededBy?(scene: Scene): boolean;
  load(): Promise<{ readonly extension: Extension }>;
}

/** Those of a program, by name. */
export type Extensions = ReadonlyMap<string, Extension>;
