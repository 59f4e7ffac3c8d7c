import { LIMITS } from "../../vulkan/limits.ts";
import type { Triple } from "../../vulkan/state.ts";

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
