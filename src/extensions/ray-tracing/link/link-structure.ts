import { InputError } from "../../../base/errors.ts";
import type { Origin } from "../../../commands/command-buffer.ts";
import { find } from "../../../commands/validator.ts";
import type { LinkContext } from "../../../device/link-context.ts";
import type { Step } from "../../../device/linker.ts";
import type { AccelerationStructure, BuildStructure, CopyStructure } from "../record/operations.ts";
import { linkBuild, type Trees } from "./link-build.ts";

function refuse({ at }: Origin, rule: string, message: string): never {
  throw new InputError(message, { at, rule: `VUID-${rule}` });
}

/** Links a build, an update or a copy. */
export function linkStructure(
  context: LinkContext,
  trees: Trees,
  operation: Origin & (BuildStructure | CopyStructure),
): Step {
  const treeOf = ({ reference }: AccelerationStructure) => find(trees, reference);
  const target = treeOf(operation.target);
  const source = operation.source && treeOf(operation.source);
  const build =
    operation.action === "buildStructure" &&
    linkBuild(context, trees, { origin: operation, target, input: operation.input, isUpdate: source !== undefined });
  return () => {
    context.session.device.pool.checkTime();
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
    if (source && source !== target) target.copyFrom(source);
    if (build) build();
  };
}
