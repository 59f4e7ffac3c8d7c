import { LIMITS } from "../../vulkan/limits.ts";
import type { MeshInterface, Shader } from "../shader.ts";
import type { GlobalVariable } from "../spirv/module.ts";
import { checkLimit, malformed } from "../spirv/spirv-errors.ts";
import { wordCount } from "../spirv/types.ts";
import { blockExtent } from "./block-extent.ts";
import { blockLayout } from "./block-layout.ts";
import { interfaceLeaves } from "./interface-leaves.ts";
import type { Usage } from "./usage.ts";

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
