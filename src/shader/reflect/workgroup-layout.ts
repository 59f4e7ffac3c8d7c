import { LIMITS } from "../../vulkan/limits.ts";
import type { GlobalVariable } from "../spirv/module.ts";
import { checkLimit } from "../spirv/spirv-errors.ts";
import { wordCount } from "../spirv/types.ts";
import { blockExtent } from "./block-extent.ts";
import { blockLayout } from "./block-layout.ts";

/** Whether a workgroup variable has an explicit layout. All such variables alias one another. */
export function isWorkgroupBlock({ type: { pointee } }: GlobalVariable): boolean {
  return pointee.kind === "struct" && pointee.decorations.has("Block");
}

/** Where each workgroup variable begins, by id, and the bytes that they all take. */
export function workgroupLayout(variables: readonly GlobalVariable[]): { offsets: Map<number, number>; bytes: number } {
  const offsets = new Map<number, number>();
  let bytes = 0;
  for (const variable of variables) {
    const { storage, pointee } = variable.type;
    if (storage !== "Workgroup") continue;
    const aliased = isWorkgroupBlock(variable);
    const offset = aliased ? 0 : bytes;
    const words = aliased ? Math.ceil(blockExtent(blockLayout(pointee)) / 4) : wordCount(pointee);
    offsets.set(variable.id, offset);
    bytes = Math.max(bytes, offset + 4 * words);
  }
  checkLimit("the size of workgroup memory in bytes", bytes, LIMITS.maxComputeSharedMemorySize);
  return { offsets, bytes };
}
