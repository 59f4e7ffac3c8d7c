import { blockExtent } from "../../shader/reflect/block-extent.ts";
import { blockLayout } from "../../shader/reflect/block-layout.ts";
import { interfaceLeaves } from "../../shader/reflect/interface-leaves.ts";
import type { Usage } from "../../shader/reflect/usage.ts";
import type { MeshInterface, Shader } from "../../shader/shader.ts";
import type { GlobalVariable } from "../../shader/spirv/module.ts";
import { checkLimit, malformed } from "../../shader/spirv/spirv-errors.ts";
import { wordCount } from "../../shader/spirv/types.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { Triple } from "../../vulkan/state.ts";

const TOPOLOGIES = [
  ["OutputPoints", "point_list"],
  ["OutputLinesNV", "line_list"],
  ["OutputTrianglesNV", "triangle_list"],
] as const;

/** For a shader that must be a task or a mesh shader. */
export const meshInterfaceOf = ({ name, reflection }: Shader): MeshInterface =>
  reflection.mesh ?? malformed(`"${name}" is neither a task nor a mesh shader`);

/** Whether a variable goes from a task shader to its mesh shaders. In the NV form that is an input or output block. */
export function isPayload({ type: { storage, pointee }, decorations }: GlobalVariable): boolean {
  const members = pointee.kind === "struct" ? pointee.members : [];
  return (
    storage === "TaskPayloadWorkgroupEXT" ||
    [decorations, ...members.map((member) => member.decorations)].some((each) => each.has("PerTaskNV"))
  );
}

/** The EXT form packs a payload word by word; in the NV form it is a block with a layout. */
export function payloadBytes({ type: { storage, pointee } }: GlobalVariable): number {
  return storage === "TaskPayloadWorkgroupEXT" ? 4 * wordCount(pointee) : blockExtent(blockLayout(pointee));
}

/** A mesh shader's output is an array, by vertex or by primitive. This is the variable that one element would be. */
export function elementOf(variable: GlobalVariable): GlobalVariable {
  const { type } = variable;
  return type.pointee.kind === "array" ? { ...variable, type: { ...type, pointee: type.pointee.element } } : variable;
}

/** Undefined for the other stages. */
export function reflectMesh(
  model: string,
  modes: ReadonlyMap<string, readonly number[]>,
  usage: Usage,
): MeshInterface | undefined {
  if (!/^(Task|Mesh)/.test(model)) return undefined;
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
