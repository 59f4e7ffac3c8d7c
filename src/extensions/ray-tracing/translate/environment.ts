import type { Bool, Float, Int } from "../../../jit/build/mod.ts";
import type { MemoryRange } from "../../../shader/environment.ts";

/** A ray in each lane, as a shader starts it. */
export interface Ray {
  /** The address of a top-level acceleration structure; 0 for none. */
  readonly structure: Int;
  readonly flags: Int;
  readonly cullMask: Int;
  readonly origin: readonly Float[];
  readonly direction: readonly Float[];
  readonly tMin: Float;
  readonly tMax: Float;
}

/** What can be asked of a ray and one of its hits, by the ending of the instruction that asks a ray query for it. */
export const RAY_PROPERTIES = [
  "RayTMin",
  "RayFlags",
  "WorldRayOrigin",
  "WorldRayDirection",
  "IntersectionType",
  "IntersectionT",
  "IntersectionInstanceCustomIndex",
  "IntersectionInstanceId",
  "IntersectionInstanceShaderBindingTableRecordOffset",
  "IntersectionGeometryIndex",
  "IntersectionPrimitiveIndex",
  "IntersectionBarycentrics",
  "IntersectionFrontFace",
  "IntersectionCandidateAABBOpaque",
  "IntersectionObjectRayOrigin",
  "IntersectionObjectRayDirection",
  "IntersectionObjectToWorld",
  "IntersectionWorldToObject",
  "IntersectionTriangleVertexPositions",
] as const;
export type RayProperty = (typeof RAY_PROPERTIES)[number];

/** The hit that is being judged, or the closest that has been accepted. */
export type Intersection = "candidate" | "committed";

/** A ray on its way through an acceleration structure. No order of calls is unsafe. */
export interface RayQuery {
  initialize(ray: Ray): void;
  /** Goes on to the next candidate that the shader must judge, and tells whether there is one. */
  proceed(): Bool;
  confirm(): void;
  generate(t: Float): void;
  terminate(): void;
  /** The bits of its scalars; a matrix goes by column. */
  read(property: RayProperty, of: Intersection): readonly Int[];
}

/** A word that each lane has in memory. */
export interface LaneWord<T = Int> {
  get(): T;
  set(value: T | number): void;
}

interface RecordSelection {
  readonly offset: Int;
  readonly stride: Int;
  readonly missIndex: Int;
}

/** What a ray tracing pipeline offers its shaders. Payloads are lists of words, which a call takes and gives back. */
export interface RayPipelineEnvironment {
  /** Of the ray or the call that invoked the shader. */
  readonly payload: readonly LaneWord[];
  readonly attributes: readonly LaneWord[];
  shaderRecord(): MemoryRange;
  trace(ray: Ray, records: RecordSelection, payload: readonly Int[]): readonly Int[];
  executeCallable(index: Int, payload: readonly Int[]): readonly Int[];
  /** If the ray has `ended`, so must the invocation. */
  report(t: Float, kind: Int): { readonly accepted: Bool; readonly ended: Bool };
  /** What an any-hit shader decides, unless it simply accepts the hit. */
  decide(verdict: "ignore" | "terminate"): void;
}
