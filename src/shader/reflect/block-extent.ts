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
