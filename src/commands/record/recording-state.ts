import type { Span } from "../../base/diagnostic.ts";
import type { DescriptorDescription } from "../../scene/sections/descriptors.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { Rect, VertexAttribute, Viewport } from "../../vulkan/state.ts";
import type { Barrier } from "../barriers.ts";
import type { BeginPass, Draw, IndexBinding } from "../command-buffer.ts";
import type { GraphicsPipeline, Pipeline } from "../objects/create-pipeline.ts";
import type { Settings } from "../objects/settings.ts";
import type { BufferRange, DescriptorBinding, QueryPool, Subresource } from "../resources.ts";

/** A pass, and its input attachments by their indices. */
export interface Subpass {
  readonly begin: BeginPass;
  readonly inputs: readonly (Subresource | null)[];
  /** Passes without draws that come before it. */
  readonly preludes?: readonly BeginPass[];
}

/** Each subpass is an object of its own, so that "in the same subpass" is a comparison. */
export interface ActivePass extends Subpass {
  /** The subpasses still to come. Absent in dynamic rendering. */
  readonly remaining?: readonly Subpass[];
  /** Where its commands are to be, if the scene says. */
  readonly contents?: "inline" | "secondary_command_buffers";
  /** That of the command that began it. */
  readonly nesting: number;
  readonly at: Span;
}

/** The elements of each binding, with dynamic offsets applied. A pushed array may have holes. */
export type BoundSet = ReadonlyMap<number, readonly (DescriptorDescription | undefined)[]>;

/** What is bound for one kind of pipeline. */
export class BindPoint<P extends Pipeline> {
  pipeline?: P;
  readonly sets: (BoundSet | undefined)[] = [];
  /** What the pipeline uses of the sets. */
  descriptors: readonly DescriptorBinding[] = [];
  descriptorsStale = true;
  readonly #pushBytes = new Uint8Array(LIMITS.maxPushConstantsSize);
  readonly #pushView = new DataView(this.#pushBytes.buffer);
  #pushEnd = 0;
  #pushed?: Uint8Array;

  /** Gives the push constants for writing, up to `end`. */
  editPushConstants(end: number): DataView {
    this.#pushEnd = Math.max(this.#pushEnd, (end + 3) & ~3);
    this.#pushed = undefined;
    return this.#pushView;
  }

  /** A copy that later commands leave alone. */
  get pushConstants(): Uint8Array {
    this.#pushed ??= this.#pushBytes.slice(0, this.#pushEnd);
    return this.#pushed;
  }
}

interface BoundVertexBuffer {
  readonly range: BufferRange | null;
  /** Whether `bindVertexBuffers3` bound it with `setStride`. */
  readonly setsStride: boolean;
  readonly at: Span;
}

/** A binding's stride, as a command has set it. */
export interface DynamicStride {
  readonly bytes: number;
  /** The rule that holds it to the extent of the attributes, if its command has one. */
  readonly extentRule?: string;
  readonly at: Span;
}

/** The pipeline with its dynamic state, in one pass. */
export interface PreparedState extends Pick<Draw, "state" | "values" | "extras"> {
  readonly pipeline: GraphicsPipeline;
  readonly settings: Settings;
}

export interface PreparedBuffers extends Pick<Draw, "vertexBindings"> {
  /** The attributes whose address is off for some element. Whether that is a mistake depends on the draw. */
  readonly misaligned: readonly VertexAttribute[];
}

/** What draws use. Commands only note changes; the next draw works out what follows from them, once. */
export class DrawState {
  readonly dynamic = new Map<string, { readonly values: Partial<Settings>; readonly at: Span }>();
  /** Those that commands have set, which may leave holes. */
  viewports: (Viewport | undefined)[] = [];
  scissors: (Rect | undefined)[] = [];
  readonly vertexBuffers: (BoundVertexBuffer | undefined)[] = [];
  readonly strides: (DynamicStride | undefined)[] = [];
  indices?: IndexBinding;

  prepared?: PreparedState;
  preparedStale = true;
  buffers?: PreparedBuffers;
  buffersStale = true;
  /** What earlier draws were given, for later ones to share. */
  readonly recentBindings: Draw["vertexBindings"][] = [];
  lastArguments?: Extract<Draw["parameters"], { from: "command" }>;
}

/** Something that a command began and another must end. */
export interface OpenScope {
  readonly pass?: ActivePass;
  readonly at: Span;
}

export interface ActiveQuery extends OpenScope {
  readonly pool: QueryPool;
  readonly query: number;
  /** How many queries it takes, from that one on. */
  readonly count: number;
}

/** How an event was set: by `setEvent2`, or else in these stages, if the scene names them. */
export interface Signal {
  /** How many operations come before it. */
  readonly since: number;
  readonly barriers?: readonly Barrier[];
  readonly isSecondForm: boolean;
  readonly stages?: readonly string[];
}
