import { address, vector } from "../commands/phrases.ts";
import type { Program } from "../commands/program.ts";
import { blockExtent } from "../shader/reflect/block-extent.ts";
import type { BlockStruct, BlockType, ScalarType } from "../shader/shader.ts";
import { splitAddress } from "../vulkan/device-address.ts";
import { floatFromBits } from "../vulkan/spirv/float-bits.ts";

export type Buffers = Program["buffers"];

const MOST_ELEMENTS = 16;
const MOST_VALUES = 256;

/** A scalar, a vector or a column of a matrix. */
export interface NamedValue {
  readonly name: string;
  readonly value: readonly number[];
  /** For a buffer reference: the buffer that it points into, and how far. */
  readonly place?: string;
}

export const valueText = ({ value, place }: NamedValue): string => place ?? vector(value);

function placeOf(value: number, buffers: Buffers): string {
  const { number, offset } = splitAddress(value);
  const buffer = [...buffers.values()].find((each) => each.number === number);
  return buffer ? address({ buffer, offset }) : value === 0 ? "null" : `${value} (in no buffer)`;
}

/** What lies past the end of `bytes` is zero, as it is for a shader. */
export function readScalar(scalar: ScalarType, bytes: Uint8Array, offset: number): number {
  const size = blockExtent(scalar);
  const own = offset + size <= bytes.length ? bytes.subarray(offset, offset + size) : new Uint8Array();
  const pattern = own.reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
  if (scalar.kind === "float") return floatFromBits(pattern, scalar.bits);
  return Number(scalar.kind === "sint" ? BigInt.asIntN(scalar.bits, pattern) : pattern);
}

/** The members of a block as its shader sees them. Of a long array it gives the start. */
export function readBlock(block: BlockStruct, bytes: Uint8Array, buffers: Buffers): NamedValue[] {
  const found: NamedValue[] = [];
  const add = (name: string, scalar: ScalarType, offset: number, length: number, step = blockExtent(scalar)) =>
    found.push({ name, value: Array.from({ length }, (_, i) => readScalar(scalar, bytes, offset + i * step)) });

  function walk(name: string, type: BlockType, offset: number): void {
    if (found.length >= MOST_VALUES) return;
    if (type.kind === "struct") {
      for (const member of type.members)
        walk(name ? `${name}.${member.name}` : member.name, member.type, offset + member.offset);
    } else if (type.kind === "array") {
      for (let i = 0; i < Math.min(type.length ?? 0, MOST_ELEMENTS); i++)
        walk(`${name}[${i}]`, type.element, offset + i * type.stride);
    } else if (type.kind === "matrix") {
      const steps = [blockExtent(type.scalar), type.stride];
      const [perRow, perColumn] = type.rowMajor ? steps.reverse() : steps;
      for (let i = 0; i < type.columns; i++)
        add(`${name}[${i}]`, type.scalar, offset + i * perColumn, type.rows, perRow);
    } else if (type.kind === "vector") add(name, type.scalar, offset, type.length);
    else if (type.isAddress) {
      const value = readScalar(type, bytes, offset);
      found.push({ name, value: [value], place: placeOf(value, buffers) });
    } else add(name, type, offset, 1);
  }

  walk("", block, 0);
  return found;
}
