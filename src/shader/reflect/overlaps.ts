import type { BlockType } from "../shader.ts";
import { blockExtent } from "./block-extent.ts";

/** Says what first runs into its neighbour, as an array can when a specialization constant makes it longer. */
export function findOverlap(type: BlockType, name: string): string | undefined {
  if (type.kind === "array") {
    const overruns = type.length !== 1 && blockExtent(type.element) > type.stride;
    return overruns ? `the elements of ${name} overlap` : findOverlap(type.element, name);
  }
  if (type.kind !== "struct") return undefined;
  const members = type.members.toSorted((a, b) => a.offset - b.offset);
  for (const [i, member] of members.entries()) {
    const [path, next] = [`${name}.${member.name}`, members.at(i + 1)];
    const end = member.offset + blockExtent(member.type);
    if (next && end > next.offset) return `${path} ends at byte ${end}, but ${next.name} begins at ${next.offset}`;
    const inner = findOverlap(member.type, path);
    if (inner) return inner;
  }
  return undefined;
}
