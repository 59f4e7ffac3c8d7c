import type { Span } from "../../base/diagnostic.ts";
import type { Placed } from "../../scene/tree-from-value.ts";
import type { InputRate } from "../../vulkan/enums.ts";
import { type Format, formatNamed } from "../../vulkan/formats.ts";
import type { Stage } from "../../vulkan/stages.ts";
import type { Tool } from "../script-tools.ts";
import { texelType } from "./data-type.ts";
import { defaultState } from "./fixed-function.ts";
import type { ScriptShader } from "./shader.ts";
import type { Store } from "./store.ts";
import type { Value } from "./values.ts";

/** One stage of a pipeline. */
export interface AttachedShader {
  readonly shader: ScriptShader;
  readonly entryPoint?: string;
  /** By constant ID. */
  readonly specialization?: ReadonlyMap<number, Placed>;
  readonly at: Span;
}

/** `description` is its entry under a scene's `samplers`. */
export interface Sampler {
  readonly name: string;
  readonly description: Placed;
}

/** An acceleration structure. `describe` gives its entry in a scene. */
export interface Structure {
  readonly name: string;
  readonly at: Span;
  describe(scene: StructureNeeds): object;
}

/** What the description of a structure asks of the scene: names for its coordinates, and for other structures. */
export interface StructureNeeds {
  constantBuffer(name: string, values: readonly Value[], at: Span): string;
  structure(structure: Structure): string;
}

/** The shaders that one record of a shader binding table runs. */
export type ShaderGroup = ReadonlyMap<Stage, AttachedShader>;

/** What a ray tracing pipeline has in place of stages. */
interface RayShaders {
  /** Those that have an entry point or constants of their own. */
  readonly attached: Map<ScriptShader, AttachedShader>;
  readonly groups: Map<string, ShaderGroup>;
  readonly tables: Map<string, readonly ShaderGroup[]>;
  /** The groups of its libraries. Its own hide them. */
  readonly imported: Map<string, ShaderGroup>;
  maxRecursionDepth?: number;
}

/** One element of a binding. */
export interface Descriptor {
  readonly buffer?: Store;
  readonly image?: Store;
  readonly sampler?: Sampler;
  readonly structure?: Structure;
  /** The other keys of a scene's descriptor. */
  readonly view?: object;
}

interface Binding {
  readonly set: number;
  readonly binding: number;
  readonly elements: readonly Descriptor[];
  readonly at: Span;
}

/** A vertex attribute, with the buffer and the binding that feed it. */
export interface Attribute {
  readonly store: Store;
  readonly format: Format;
  readonly offset: number;
  readonly stride: number;
  readonly inputRate?: InputRate;
  readonly at: Span;
}

/** An attachment. */
export interface Target {
  readonly store: Store;
  readonly mipLevel?: number;
  readonly at: Span;
}

/** A script's pipeline: its shaders and state, and also all that is bound when it runs. */
export interface Pipeline {
  readonly name: string;
  readonly at: Span;
  readonly kind: "graphics" | "compute" | "raytracing";
  readonly stages: Map<Stage, AttachedShader>;
  readonly rays: RayShaders;
  readonly state: Map<string, unknown>;
  /** By `set:binding`. */
  readonly bindings: Map<string, Binding>;
  /** By location. */
  readonly attributes: Map<number, Attribute>;
  /** By location, with holes. */
  readonly colors: (Target | undefined)[];
  /** One for each multisampled colour target, in their order. */
  readonly resolves: Target[];
  depthStencil?: Target;
  size: readonly [width: number, height: number];
  viewport?: Placed;
  indices?: Store;
  pushConstants?: Store;
}

/** A pipeline with the tool's default state, and with nothing bound. */
export function createPipeline(name: string, kind: Pipeline["kind"], tool: Tool, at: Span): Pipeline {
  const bound = { stages: new Map(), bindings: new Map(), attributes: new Map(), colors: [], resolves: [] };
  const rays = { attached: new Map(), groups: new Map(), tables: new Map(), imported: new Map() };
  return { name, at, kind, rays, state: defaultState(tool), size: [250, 250], ...bound };
}

/** A copy that can be changed without changing the original. */
export function derive(parent: Pipeline): Pipeline {
  const { attached, groups, tables, imported } = parent.rays;
  const rays = { attached: new Map(attached), groups: new Map(groups), tables: new Map(tables) };
  return {
    ...parent,
    rays: { ...parent.rays, ...rays, imported: new Map(imported) },
    stages: new Map(parent.stages),
    state: new Map(parent.state),
    bindings: new Map(parent.bindings),
    attributes: new Map(parent.attributes),
    colors: [...parent.colors],
    resolves: [...parent.resolves],
  };
}

/** Replaces whatever the set has at that binding. */
export function bind(pipeline: Pipeline, binding: Binding): void {
  pipeline.bindings.set(`${binding.set}:${binding.binding}`, binding);
}

/** What both tools draw into unless they are told otherwise. */
export function defaultFramebuffer(at: Span): Store {
  return { name: "framebuffer", at, type: texelType(formatNamed("b8g8r8a8_unorm")), count: 0 };
}
