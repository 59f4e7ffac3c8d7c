import type { Diagnostic, Span } from "../base/diagnostic.ts";
import type { Scene } from "../scene/scene.ts";
import type { CompareOp } from "../vulkan/enums.ts";
import type { Format } from "../vulkan/formats.ts";
import type { Rect } from "../vulkan/state.ts";
import type { Dependency } from "./barriers.ts";
import type { CommandBuffer } from "./command-buffer.ts";
import type { PackedCommands } from "./draw-run.ts";
import type { Buffer, BufferAddress, ExtensionObject, Image, QueryPool, Subresource } from "./resources.ts";

/** A validated scene, ready for a device. */
export interface Program<Extension = unknown> {
  /** What it was made from, in which notes find their lines. */
  readonly scene: Scene;
  /** Those that it needs, by name. */
  readonly extensions: ReadonlyMap<string, Extension>;
  readonly buffers: ReadonlyMap<string, Buffer>;
  readonly images: ReadonlyMap<string, Image>;
  readonly extensionObjects: ReadonlyMap<string, ExtensionObject>;
  readonly queryPools: ReadonlyMap<string, QueryPool>;
  /** Fills memory with its initial contents. Runs once, before the first frame. */
  readonly setup: CommandBuffer;
  readonly frames: number;
  /** Whether a shader may call `debugPrintfEXT`. */
  readonly prints: boolean;
  /** Frame 0 is already validated; a later one throws an `InputError` if its expressions break a rule. */
  record(frame: number): PackedCommands;
  readonly outputs: readonly Output[];
  /** To be judged after the last frame. */
  readonly expectations: readonly Expectation[];
  /** By the `index` of a checkpoint operation, for the frame that was recorded last. */
  readonly checkpoints: readonly (readonly Expectation[])[];
  /** The barriers and events of that frame, in their order. */
  readonly dependencies: readonly Dependency[];
  /** Grows when a later frame is recorded. */
  readonly warnings: readonly Diagnostic[];
}

/** One layer, or one slice of a 3D image, of a single-sampled image. `baseArrayLayer` names it. */
export type Plane = Subresource;

type Readable =
  { readonly kind: "image"; readonly plane: Plane } | { readonly kind: "buffer"; readonly buffer: Buffer };

/** A file that the scene asks for. */
export interface Output {
  /** Relative to the output folder and inside it, with `/` between folders. */
  fileName(frame: number): string;
  /** Whether the name has `{frame}` in it. Otherwise the file is written after the last frame only. */
  readonly everyFrame: boolean;
  /** Whether all frames go into one animated PNG. */
  readonly animation?: { readonly framesPerSecond: number };
  readonly source: Readable;
  readonly at: Span;
}

/** A value passes if it is within `absolute + relative × |wanted|` of the wanted one. */
export interface Tolerance {
  readonly absolute: number;
  readonly relative: number;
}

interface ImageExpectation {
  readonly plane: Plane;
  /** Inside the plane. */
  readonly rect: Rect;
  /** For R, G, B and A, in stored values: 0 to 1 for `unorm` and `srgb`. */
  readonly tolerance: readonly Tolerance[];
  /** The fraction of pixels that may lie past the tolerance. */
  readonly maxDifferent: number;
  readonly at: Span;
}

export interface ImageEquals extends ImageExpectation {
  readonly kind: "equals";
  /** One to four channels, from red on. The others are not checked. */
  readonly color: readonly number[];
}

export interface ImageMatches extends ImageExpectation {
  readonly kind: "matches";
  /** The reference picture, which has not been read: it may be missing, and about to be made. */
  readonly path: string;
}

export interface BufferEquals {
  readonly kind: "values";
  readonly start: BufferAddress;
  /** The type of every value: a format of one channel, such as `r32_sfloat`. */
  readonly format: Format;
  /** The wanted values as that format stores them, tightly packed. They fit into the buffer. */
  readonly wanted: Uint8Array;
  /** How each value that is found must stand to the wanted one. Those within the tolerance count as equal. */
  readonly compareOp: Exclude<CompareOp, "never" | "always">;
  readonly tolerance: Tolerance;
  readonly at: Span;
}

/** How far apart two sets of elements may be. */
export interface Measure {
  readonly name: "rmse" | "histogram";
  readonly most: number;
  readonly format: Format;
  /** In bytes, from one element to the next. */
  readonly stride: number;
}

export interface SameAs {
  readonly kind: "sameAs";
  /** What is found and what is wanted: two buffers of one size, or two planes of one extent and format. */
  readonly sources: readonly Readable[];
  /** Without one, every bit must be the same. */
  readonly measure?: Measure;
  readonly at: Span;
}

interface Failure {
  readonly kind: "fail";
  readonly reason: string;
  readonly at: Span;
}

/** Something that must hold of memory, checked against the scene's objects and ready to be judged. */
export type Expectation = ImageEquals | ImageMatches | BufferEquals | SameAs | Failure;
