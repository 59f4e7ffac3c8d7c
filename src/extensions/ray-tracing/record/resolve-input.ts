import type { Objects } from "../../../commands/objects/create-objects.ts";
import { find, type Validator } from "../../../commands/validator.ts";
import type { Scene, Section } from "../../../scene/scene.ts";
import { INSTANCE_FLAGS, INSTANCE_LAYOUT, RAY_LIMITS } from "../constants.ts";
import type {
  GeometryDescription,
  InstanceDescription,
  StructureDescription,
} from "../scene/acceleration-structures.ts";
import { referenceOf, STRUCTURES } from "../scene/acceleration-structures.ts";
import type { AccelerationStructure, BuildInput } from "./operations.ts";
import { type BuildContext, elementCount, inputAddress, resolveBoxes, resolveTriangles } from "./resolve-geometry.ts";

interface InputContext extends BuildContext {
  readonly references: Section<number>;
}

function encodeInstances(instances: readonly InstanceDescription[], references: Section<number>): Uint8Array {
  const view = new DataView(new ArrayBuffer(instances.length * INSTANCE_LAYOUT.bytes));
  for (const [i, instance] of instances.entries()) {
    const { accelerationStructure: name, instanceShaderBindingTableRecordOffset: recordOffset } = instance;
    const at = (field: keyof typeof INSTANCE_LAYOUT) => i * INSTANCE_LAYOUT.bytes + INSTANCE_LAYOUT[field];
    for (const [cell, value] of instance.transform.entries()) view.setFloat32(at("transform") + 4 * cell, value, true);
    const flags = instance.flags.reduce((bits, flag) => bits | INSTANCE_FLAGS[flag], 0);
    view.setInt32(at("indexAndMask"), instance.instanceCustomIndex | (instance.mask << 24), true);
    view.setInt32(at("offsetAndFlags"), recordOffset | (flags << 24), true);
    view.setInt32(at("reference"), name === null ? 0 : find(references, name), true);
  }
  return new Uint8Array(view.buffer);
}

/** A declaration may give only a count, and leave the instances to each build: it then has no data. */
function resolveInstances(context: InputContext, description: StructureDescription): BuildInput {
  const { instances = [], instanceData, instanceOffset, instanceCount, at } = description;
  const { v } = context;
  if (!instanceData) {
    const count = instanceCount ?? instances.length;
    return { holds: "instances", count, data: encodeInstances(instances, context.references) };
  }
  if (description.instances) v.broke(undefined, at("instanceData"), "instances come from a list or a buffer, not both");
  const data = inputAddress(context, instanceData, instanceOffset, 16, [
    undefined,
    "vkCmdBuildAccelerationStructuresKHR-pInfos-03715",
  ]);
  const count = elementCount(v, data, { bytes: INSTANCE_LAYOUT.bytes, count: instanceCount }, at("instanceData"));
  return { holds: "instances", count, data };
}

const holdsBoxes = ({ geometryType, aabbData }: GeometryDescription) =>
  geometryType ? geometryType === "aabbs" : aabbData !== undefined;

function resolveGeometries(context: InputContext, geometries: readonly GeometryDescription[]): BuildInput {
  const v: Validator = context.v;
  const odd = geometries.find((each) => holdsBoxes(each) !== holdsBoxes(geometries[0]));
  if (odd)
    v.refuse("VkAccelerationStructureInfoNV-type-02786", odd.at(), "a structure holds triangles or boxes, not both");
  const mixed = geometries.find((each) => !each.geometryType && each.aabbData && each.vertexData);
  if (mixed) v.refuse(undefined, mixed.at(), "a geometry has vertexData or aabbData, not both");
  const counted = <T extends { count: number }>(resolved: T[]) => ({
    geometries: resolved,
    count: resolved.reduce((sum, { count }) => sum + count, 0),
  });
  return geometries.some(holdsBoxes)
    ? { holds: "boxes", ...counted(geometries.map((each) => resolveBoxes(context, each))) }
    : { holds: "triangles", ...counted(geometries.map((each) => resolveTriangles(context, each))) };
}

/** Checks what a structure is made of, and finds it in the buffers. */
export function resolveInput(context: InputContext, description: StructureDescription): BuildInput {
  const { geometries = [], instances, instanceData, instanceCount, at } = description;
  const { v } = context;
  const hasInstances = Boolean(instances ?? instanceData ?? instanceCount);
  const { type = hasInstances ? "top_level" : "bottom_level" } = description;
  if (type === "top_level" && geometries.length > 0) {
    v.broke("VkAccelerationStructureInfoNV-type-02425", at("geometries"), "a top-level structure has only instances");
  } else if (type === "bottom_level" && hasInstances) {
    v.broke("VkAccelerationStructureInfoNV-type-02426", at(), "a bottom-level structure has only geometries");
  }
  const input = type === "top_level" ? resolveInstances(context, description) : resolveGeometries(context, geometries);
  const rule =
    type === "top_level"
      ? "VkAccelerationStructureInfoNV-instanceCount-02423"
      : "VkAccelerationStructureInfoNV-maxTriangleCount-02424";
  v.needAtMost(input.count, RAY_LIMITS.maxPrimitiveCount, rule, at(), `the number of ${input.holds}`);
  return input;
}

const knownReferences = new WeakMap<Scene, Section<number>>();

/** The number that stands for each structure in an instance. */
export function referencesOf(scene: Scene): Section<number> {
  const references =
    knownReferences.get(scene) ?? new Map(scene.namesIn(STRUCTURES).map((name, i) => [name, referenceOf(i)]));
  knownReferences.set(scene, references);
  return references;
}

/** Makes each structure with room for what its declaration describes in the first frame. */
export function createStructures(
  v: Validator,
  { scene, buffers }: Pick<Objects, "scene" | "buffers">,
): AccelerationStructure[] {
  const context = { v, buffers, references: referencesOf(scene) };
  return [...scene.section(STRUCTURES)].flatMap(
    ([name, description]) => v.problems.attempt(() => createStructure(context, name, description.get(v.moment))) ?? [],
  );
}

function createStructure(
  context: InputContext,
  name: string,
  description: StructureDescription,
): AccelerationStructure {
  const { v, references } = context;
  const { flags = [], at } = description;
  if (flags.includes("prefer_fast_trace") && flags.includes("prefer_fast_build")) {
    v.broke("VkAccelerationStructureInfoNV-flags-02592", at("flags"), "only one of the two can be preferred");
  }

  const { holds, count } = resolveInput(context, description);
  return { name, holds, capacity: count, flags, reference: find(references, name), at: at() };
}
