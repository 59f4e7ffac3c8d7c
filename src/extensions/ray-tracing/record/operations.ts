import type { ExtensionOperation, ShaderResources } from "../../../commands/command-buffer.ts";
import type { Recorder } from "../../../commands/record/recorder.ts";
import type { BufferAddress, ExtensionObject } from "../../../commands/resources.ts";
import type { Shader } from "../../../shader/shader.ts";
import type { Format } from "../../../vulkan/formats.ts";
import type { Triple } from "../../../vulkan/state.ts";
import { RAY_TRACING } from "../scene/words.ts";

interface Geometry {
  readonly count: number;
  readonly opaque: boolean;
  /** Of the vertices or the boxes. All that can be read lies inside its buffer. */
  readonly data: BufferAddress;
  readonly stride: number;
}

export interface TriangleGeometry extends Geometry {
  readonly format: Format;
  readonly vertexCount: number;
  readonly indices?: { readonly data: BufferAddress; readonly bytes: number };
  readonly transform?: BufferAddress;
}

export type BoxGeometry = Geometry;

/** What a structure is built from. `count` is of all its primitives. */
export type BuildInput = { readonly count: number } & (
  | { readonly holds: "triangles"; readonly geometries: readonly TriangleGeometry[] }
  | { readonly holds: "boxes"; readonly geometries: readonly BoxGeometry[] }
  /** As `INSTANCE_LAYOUT` says. */
  | { readonly holds: "instances"; readonly data: BufferAddress | Uint8Array }
);

export interface BuildStructure extends ExtensionOperation {
  readonly action: "buildStructure";
  readonly target: AccelerationStructure;
  readonly input: BuildInput;
  /** For an update: the structure whose tree is kept. */
  readonly source?: AccelerationStructure;
}

export interface CopyStructure extends ExtensionOperation {
  readonly action: "copyStructure";
  readonly target: AccelerationStructure;
  readonly source: AccelerationStructure;
}

export interface ShaderGroup {
  /** The closest-hit shader, or the only one. */
  readonly main?: Shader;
  readonly anyHit?: Shader;
  readonly intersection?: Shader;
  readonly data: Uint8Array;
}

export interface TraceRays extends ExtensionOperation, ShaderResources {
  readonly action: "traceRays";
  readonly pipeline: string;
  /** Those of all the pipeline's groups, each once. */
  readonly shaders: readonly Shader[];
  readonly raygen: ShaderGroup;
  readonly tables: Readonly<Record<"miss" | "hit" | "callable", readonly ShaderGroup[]>>;
  readonly maxRecursionDepth: number;
  readonly size: Triple | BufferAddress;
}

export type RayOperation = BuildStructure | CopyStructure | TraceRays;

export interface AccelerationStructure extends ExtensionObject {
  /** One that holds instances is of the top level. */
  readonly holds: "triangles" | "boxes" | "instances";
  /** How many of them it has room for. */
  readonly capacity: number;
  readonly flags: readonly string[];
  /** What stands for it in an instance. Never 0. */
  readonly reference: number;
}

export const isStructure = (object: ExtensionObject): object is AccelerationStructure => "holds" in object;

/** Records an operation of this extension. */
export function emitRays<T extends RayOperation>(r: Recorder, operation: Omit<T, "kind" | "extension">): void {
  r.emit({ kind: "extension", extension: RAY_TRACING.name, ...operation });
}
