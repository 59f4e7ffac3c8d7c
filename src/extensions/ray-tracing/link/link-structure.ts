import { InputError } from "../../../base/errors.ts";
import type { Origin } from "../../../commands/command-buffer.ts";
import { find } from "../../../commands/validator.ts";
import type { LinkContext } from "../../../device/link-context.ts";
import type { Step } from "../../../device/linker.ts";
import type { AccelerationStructure, BuildInput, BuildStructure, CopyStructure } from "../record/operations.ts";
import { readBoxes, readTriangles } from "./read-geometries.ts";
import { readInstances } from "./read-instances.ts";
import type { Primitives, TreeMemory } from "./tree-memory.ts";

/** A session's structures, by their references. */
type Trees = ReadonlyMap<number, TreeMemory>;

function refuse({ at }: Origin, rule: string, message: string, help?: string): never {
  throw new InputError(message, { at, help, rule: `VUID-${rule}` });
}

function readPrimitives(context: LinkContext, trees: Trees, origin: Origin, input: BuildInput): Primitives {
  const { heap } = context;
  if (input.holds === "boxes") return readBoxes(context, input.geometries, input.count);
  if (input.holds === "triangles") {
    const triangles = readTriangles(context, input.geometries, input.count);
    const message = `indices are past the last vertex (${triangles.strayIndices} in all), so their triangles are left out`;
    if (triangles.strayIndices > 0) context.frame.warnings.push({ severity: "warning", message, at: origin.at });
    return triangles;
  }
  const { data } = input;
  const view =
    data instanceof Uint8Array ? new DataView(data.buffer) : new DataView(heap.bytes.buffer, context.addressOf(data));
  return readInstances(heap, view, input.count, (reference, instance) => {
    const part = trees.get(reference);
    if (part?.isBuilt && part.structure.holds !== "instances") return part;
    return refuse(
      origin,
      "vkCmdBuildAccelerationStructureNV-accelerationStructureReference-03786",
      `instance ${instance} refers to ${part ? `"${part.structure.name}"` : reference}, which is not a bottom-level structure that has been built`,
      "a reference is the value NAME.reference, or 0 for an inactive instance",
    );
  });
}

/** Links a build, an update or a copy. */
export function linkStructure(
  context: LinkContext,
  trees: Trees,
  operation: Origin & (BuildStructure | CopyStructure),
): Step {
  const { session } = context;
  const treeOf = ({ reference }: AccelerationStructure) => find(trees, reference);
  const target = treeOf(operation.target);
  const source = operation.source && treeOf(operation.source);
  const watchClock = () => session.device.pool.checkTime();
  return () => {
    watchClock();
    if (source && !source.isBuilt) {
      const rule =
        operation.action === "copyStructure"
          ? "vkCmdCopyAccelerationStructureNV-src-04963"
          : "vkCmdBuildAccelerationStructureNV-update-02490";
      refuse(operation, rule, `"${source.structure.name}" has not been built`);
    }
    const count = operation.action === "copyStructure" ? undefined : operation.input.count;
    if (source && count !== undefined && source.primitiveCount !== count) {
      const message = `"${source.structure.name}" has ${source.primitiveCount} primitives, and an update cannot make them ${count}`;
      refuse(operation, "vkCmdBuildAccelerationStructuresKHR-primitiveCount-03769", message);
    }
    const primitives =
      operation.action === "buildStructure" && readPrimitives(context, trees, operation, operation.input);
    if (source && source !== target) target.copyFrom(source);
    if (!primitives) return;
    if (!source) target.arrange(primitives.boxes, watchClock);
    target.fit(primitives);
  };
}
