import { parsedShader } from "../../shader/create-shader.ts";
import { blockExtent } from "../../shader/reflect/block-extent.ts";
import { blockLayout } from "../../shader/reflect/block-layout.ts";
import { elementOf, interfaceLeaves, isPayload } from "../../shader/reflect/interface-leaves.ts";
import type { Shader } from "../../shader/shader.ts";
import type { GlobalVariable } from "../../shader/spirv/module.ts";
import { blamingShader, checkLimit, malformed } from "../../shader/spirv/spirv-errors.ts";
import { wordCount } from "../../shader/spirv/types.ts";
import type { Topology } from "../../vulkan/enums.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { Triple } from "../../vulkan/state.ts";

const TOPOLOGIES = [
  ["OutputPoints", "point_list"],
  ["OutputLinesNV", "line_list"],
  ["OutputTrianglesNV", "triangle_list"],
] as const;

/** The EXT form packs a payload word by word; in the NV form it is a block with a layout. */
export function payloadBytes({ type: { storage, pointee } }: GlobalVariable): number {
  return storage === "TaskPayloadWorkgroupEXT" ? 4 * wordCount(pointee) : blockExtent(blockLayout(pointee));
}

const interfaces = new WeakMap<Shader, MeshInterface>();

/** For a task or a mesh shader. It refuses one that is malformed. */
export function meshInterfaceOf(shader: Shader): MeshInterface {
  const known = interfaces.get(shader) ?? blamingShader(shader, () => reflectMesh(shader));
  interfaces.set(shader, known);
  return known;
}

function reflectMesh(shader: Shader): MeshInterface {
  const { modes } = shader.reflection;
  const {
    entryPoint: { model },
    usage,
  } = parsedShader(shader);
  const form = model.endsWith("NV") ? "NV" : "EXT";
  const bytes = Math.max(0, ...usage.variables.filter(isPayload).map(payloadBytes));
  checkLimit("the size of the task payload in bytes", bytes, LIMITS.maxTaskPayloadSize);
  const common = { form, payloadBytes: bytes } as const;
  if (model.startsWith("Task"))
    return { ...common, topology: "point_list", maxVertices: 0, maxPrimitives: 0, primitiveLocations: [] };

  const most = (mode: string) => modes.get(mode)?.[0] || malformed(`a mesh shader needs ${mode} of at least 1`);
  const [, topology] =
    TOPOLOGIES.find(([mode]) => modes.has(mode)) ?? malformed("a mesh shader needs a kind of primitive");
  const primitiveLocations = usage.interface
    .filter(({ type }) => type.storage === "Output")
    .flatMap((variable) => interfaceLeaves(elementOf(variable)))
    .flatMap(({ perPrimitive, place }) => (perPrimitive && "location" in place ? [place.location] : []));
  const [maxVertices, maxPrimitives] = ["OutputVertices", "OutputPrimitivesNV"].map(most);
  return { ...common, topology, maxVertices, maxPrimitives, primitiveLocations };
}

/** A limit that a grid of task or mesh workgroups is past. */
export interface Excess {
  /** 0 to 2 for an axis, 3 for their product. */
  readonly axis: number;
  readonly message: string;
}

/** The NV form has one axis, which may take the whole of the total. */
export function excessOf(counts: Triple, form: "NV" | "EXT"): Excess | undefined {
  const { maxMeshWorkGroupCount: along, maxMeshWorkGroupTotalCount: total } = LIMITS;
  const [x, y, z] = counts;
  const axis = form === "NV" ? -1 : counts.findIndex((count) => count > along);
  if (axis < 0 && x * y * z <= total) return undefined;
  const most = axis < 0 ? `in all is ${total}` : `along an axis is ${along}`;
  return { axis: axis < 0 ? 3 : axis, message: `${counts.join(" × ")} workgroups, and the most ${most}` };
}

/** What a task or a mesh shader has beside a compute shader's interface. A task shader makes no vertices. */
export interface MeshInterface {
  readonly form: "NV" | "EXT";
  readonly payloadBytes: number;
  readonly topology: Topology;
  readonly maxVertices: number;
  readonly maxPrimitives: number;
  /** Of the outputs that are per primitive. */
  readonly primitiveLocations: readonly number[];
}
