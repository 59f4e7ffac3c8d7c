import type { Diagnostic, Span } from "../base/diagnostic.ts";
import type { InputError } from "../base/errors.ts";
import type { Statement } from "./compile-commands.ts";
import type { Decoded } from "./decode/decoder.ts";
import type { Variables } from "./expression/value.ts";
import type { RenderPassDescription } from "./sections/attachments.ts";
import type { DescriptorSetDescription, TemplateDescription } from "./sections/descriptors.ts";
import type { Features } from "./sections/features.ts";
import type { PipelineDescription } from "./sections/pipeline.ts";
import type {
  BufferDescription,
  ImageDescription,
  memory,
  QueryPoolDescription,
  SamplerDescription,
} from "./sections/resources.ts";
import type { ExpectationDescription, OutputDescription } from "./sections/results.ts";
import type { ShaderCode } from "./sections/shader.ts";
import type { Moment, Staged } from "./staged.ts";
import type { Tree } from "./tree.ts";
import type { SectionDeclaration } from "./vocabulary.ts";

/** The entries of a section, by name. One with a mistake in it is left out. */
export type Section<T> = ReadonlyMap<string, T>;

/** A buffer that a mesh provides. */
export interface MeshBuffer {
  readonly bytes: Uint8Array;
  readonly at: Span;
}

/** An entry of `outputs`. */
export interface SceneOutput {
  /** As written, with its params filled in; not yet checked. */
  fileName(frame: number): string;
  readonly source: OutputDescription;
  readonly at: Span;
}

/** A scene whose names are all declared and whose values all have the right type, each with its place. */
export interface Scene {
  /** As it is written. */
  readonly tree: Tree;
  readonly frames: number;
  /** Where `frames` is, or else the start of the scene. */
  readonly framesAt: Span;
  /** Its params, and the other names that an expression can use anywhere. */
  readonly variables: Variables;
  readonly features: Features;
  readonly memory: Section<Decoded<typeof memory>>;
  readonly buffers: Section<BufferDescription>;
  /** The high word of the device addresses of each buffer. */
  readonly bufferNumbers: Section<number>;
  readonly meshBuffers: Section<MeshBuffer>;
  readonly images: Section<ImageDescription>;

  readonly samplers: Section<SamplerDescription>;
  readonly shaders: Section<ShaderCode>;
  /** Those with a mistake too. */
  readonly shaderNames: ReadonlySet<string>;
  readonly pipelines: Section<PipelineDescription>;
  readonly descriptorSets: Section<Staged<DescriptorSetDescription>>;
  readonly descriptorUpdateTemplates: Section<TemplateDescription>;
  readonly renderPasses: Section<Staged<RenderPassDescription>>;
  readonly queryPools: Section<QueryPoolDescription>;
  /** The entries of a section that an extension has declared. */
  section<T>(declaration: SectionDeclaration<T>): Section<Staged<T>>;
  /** The names that such a section declares, in order, with those that have a mistake. */
  namesIn(declaration: SectionDeclaration<unknown>): readonly string[];
  readonly commands: readonly Statement[];
  /** The names of the extensions whose words it uses. */
  readonly extensions: ReadonlySet<string>;
  readonly outputs: readonly SceneOutput[];
  readonly expect: readonly Staged<ExpectationDescription>[];
  /** What `Staged` values are read with in a frame. It throws the mistake of a param that has one there. */
  momentOf(frame: number): Moment;
  /** Those found so far. `compileScene` throws them with its own, so that one run reports all. */
  readonly mistakes?: InputError;
  readonly warnings: readonly Diagnostic[];
}
