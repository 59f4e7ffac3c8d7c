import { LIMITS } from "../../vulkan/limits.ts";
import type { BlockStruct, BlockType } from "../shader.ts";
import type { Decorations } from "../spirv/annotations.ts";
import type { GlobalVariable } from "../spirv/module.ts";
import { checkLimit, malformed } from "../spirv/spirv-errors.ts";
import { ADDRESS, describeType, isAddress, isScalar, type Type, wordCount } from "../spirv/types.ts";
import { blockExtent } from "./block-extent.ts";

/** The layout that a block's decorations give it. */
export function blockLayout(type: Type): BlockStruct {
  if (type.kind !== "struct") malformed(`a block must be a struct, not ${describeType(type)}`);
  const members = type.members.map(({ name, type: memberType, decorations }, i) => ({
    name: name || String(i),
    offset: decorations.get("Offset") ?? malformed(`member ${name || i} of ${describeType(type)} has no Offset`),
    type: memberLayout(memberType, decorations),
  }));
  return { kind: "struct", name: type.name, members };
}

/** The layout of a variable's block. WGSL's compiler wraps each in a nameless struct, which a scene need not know of. */
export function variableBlock(variableName: string, type: Type): BlockStruct {
  const block = blockLayout(type);
  const [only, ...others] = block.members;
  if (block.name || only?.name !== "0" || only.offset !== 0 || others.length > 0) return block;
  if (only.type.kind === "struct" && only.type.name) return only.type;
  return variableName ? { kind: "struct", name: variableName, members: [{ ...only, name: variableName }] } : block;
}

/** The struct that a type of device address points at, if it is one with a name. */
export function referencedBlock(address: Type): BlockStruct[] {
  const pointee = address.kind === "pointer" ? address.pointee : address;
  return pointee.kind === "struct" && pointee.name ? [blockLayout(pointee)] : [];
}

/** The decorations of a member apply to the matrices in it, through any arrays. */
function memberLayout(type: Type, decorations: Decorations): BlockType {
  if (isScalar(type)) return type;
  if (isAddress(type)) return ADDRESS;
  switch (type.kind) {
    case "vector":
      return { kind: "vector", scalar: type.element, length: type.length };
    case "matrix": {
      // The matrix is described as the shader's author sees it.
      const sizes = [type.length, type.element.length];
      const [columns, rows] = type.transposed ? sizes.reverse() : sizes;
      const stride = decorations.get("MatrixStride") ?? malformed("a matrix in a block has no MatrixStride");
      const rowMajor = decorations.has("RowMajor") !== type.transposed;
      return { kind: "matrix", scalar: type.element.element, columns, rows, stride, rowMajor };
    }
    case "array":
      return {
        kind: "array",
        element: memberLayout(type.element, decorations),
        length: type.length || undefined,
        stride: type.stride || malformed("an array in a block has no ArrayStride"),
      };
    case "struct":
      return withSlangMatrix(blockLayout(type));
    default:
      return malformed(`a block cannot hold ${describeType(type)}`);
  }
}

/** Slang may keep a row-major matrix as a struct round an array of its rows. */
function withSlangMatrix(block: BlockStruct): BlockStruct {
  const [only] = block.members;
  if (!/^_MatrixStorage_[a-z]+\dx\d(?!_ColMajor)/.test(block.name) || only?.type.kind !== "array") return block;
  const { element: row, length: rows, stride } = only.type;
  if (row.kind !== "vector" || !rows) return block;
  const matrix = { kind: "matrix", scalar: row.scalar, columns: row.length, rows, stride, rowMajor: true } as const;
  return { ...block, members: [{ ...only, type: matrix }] };
}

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
