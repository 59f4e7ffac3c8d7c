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

/** One element of a binding. */
export interface Descriptor {
  readonly buffer?: Store;
  readonly image?: Store;
  readonly sampler?: Sampler;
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
  readonly isCompute: boolean;
  readonly stages: Map<Stage, AttachedShader>;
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
export function createPipeline(name: string, isCompute: boolean, tool: Tool, at: Span): Pipeline {
  const bound = { stages: new Map(), bindings: new Map(), attributes: new Map(), colors: [], resolves: [] };
  return { name, at, isCompute, state: defaultState(tool), size: [250, 250], ...bound };
}

/** A copy that can be changed without changing the original. */
export function derive(parent: Pipeline): Pipeline {
  return {
    ...parent,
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
