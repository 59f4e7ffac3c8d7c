import { grouped } from "../../base/quantities.ts";
import type { Origin } from "../../commands/command-buffer.ts";
import { address, phrase } from "../../commands/phrases.ts";
import type { Recorders } from "../../commands/record/recorder.ts";
import type { Extension } from "../extension.ts";
import { rayQueryDialect } from "./kernels/traced-ray.ts";
import { linkStructure } from "./link/link-structure.ts";
import { linkTrace } from "./link/link-trace.ts";
import { TreeMemory } from "./link/tree-memory.ts";
import { createRayPipeline } from "./record/create-ray-pipeline.ts";
import type { RayOperation } from "./record/operations.ts";
import { isStructure } from "./record/operations.ts";
import {
  buildAccelerationStructure,
  buildAccelerationStructures,
  copyAccelerationStructure,
  resolveStructureDescriptor,
} from "./record/record-builds.ts";
import { traceRays, traceRaysIndirect } from "./record/record-traces.ts";
import { createStructures } from "./record/resolve-input.ts";
import type { RAY_TRACING_COMMANDS } from "./scene/words.ts";
import { rehearsal } from "./translate/rehearsal.ts";

const recorders: Recorders<typeof RAY_TRACING_COMMANDS> = {
  buildAccelerationStructure,
  buildAccelerationStructures,
  copyAccelerationStructure,
  traceRays,
  traceRaysIndirect,
};

function describeOperation(operation: RayOperation): string {
  switch (operation.action) {
    case "traceRays": {
      const { size, pipeline } = operation;
      return `${"buffer" in size ? `invocations counted at ${address(size)}` : `${size.join("×")} invocations`} of "${pipeline}"`;
    }
    case "buildStructure": {
      const { target, source, input } = operation;
      return phrase(
        `"${target.name}" of ${input.holds}: ${grouped(input.count)}`,
        source && `refitting "${source.name}"`,
      );
    }
    case "copyStructure":
      return `"${operation.source.name}" → "${operation.target.name}"`;
  }
}

export const extension: Extension = {
  createObjects: createStructures,
  createPipeline: createRayPipeline,
  recorders,
  resolveDescriptor: resolveStructureDescriptor,
  dialect: rayQueryDialect,
  rehearsal,
  allocate: (heap, object) => (isStructure(object) ? new TreeMemory(heap, object) : undefined),
  linker({ context, steps }) {
    const own = [...context.session.extensionMemory.values()].filter((memory) => memory instanceof TreeMemory);
    const trees = new Map(own.map((tree) => [tree.structure.reference, tree]));
    return {
      link(operation: Origin & RayOperation) {
        if (operation.action === "traceRays") steps.addWork("dispatch", operation, linkTrace(context, operation));
        else steps.addWork("transfer", operation, linkStructure(context, trees, operation));
      },
    };
  },
  describeOperation,
};
