import type { BlockType } from "../shader.ts";

/** From a type's first byte to the end of its last number. A runtime array counts as empty. */
export function blockExtent(type: BlockType): number {
  switch (type.kind) {
    case "vector":
      return type.length * blockExtent(type.scalar);
    case "matrix": {
      const [major, minor] = type.rowMajor ? [type.rows, type.columns] : [type.columns, type.rows];
      return (major - 1) * type.stride + minor * blockExtent(type.scalar);
    }
    case "array":
      return type.length ? (type.length - 1) * type.stride + blockExtent(type.element) : 0;
    case "struct":
      return type.members.reduce((end, member) => Math.max(end, member.offset + blockExtent(member.type)), 0);
    default:
      return type.kind === "bool" ? 4 : type.bits / 8;
  }
}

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
