import {
  type Bool,
  type Int,
  ifActive,
  int,
  load,
  loadConstant,
  store,
  when,
  ZERO_PAGE_BYTES,
} from "../../../jit/build/mod.ts";
import type { MemoryRange } from "../../environment.ts";
import { blockExtent } from "../../reflect/block-extent.ts";
import type { ScalarType } from "../../shader.ts";
import { checkLimit, malformed } from "../../spirv/spirv-errors.ts";
import {
  type CompositeType,
  describeType,
  isComposite,
  isScalar,
  leafCount,
  partCount,
  partOf,
  type Type,
  wordCount,
} from "../../spirv/types.ts";
import type { Compound } from "../values/compound.ts";
import { fromBits, type Leaf, toBits } from "../values/leaves.ts";
import { clampIndex, Pointer } from "./pointer.ts";

const LAST_OFFSET = 0xffffffff;
/** All of a loaded value is live at once, and a WebAssembly function may have only 50,000 variables. */
const MAX_LOADED_SCALARS = 4096;

interface Place {
  readonly range: MemoryRange;
  /** Whether decorations lay the memory out. If not, each number takes one word, or two. */
  readonly explicit: boolean;
  /** Indices are clamped to their arrays, so every access is inside the range unless that is empty. */
  readonly clamped?: boolean;
  /** The offset into the range is the sum of these two. It saturates, and so never wraps back into bounds. */
  readonly dynamic: Int;
  readonly fixed: number;
  /** From the member that holds a matrix. */
  readonly matrix?: { readonly stride: number; readonly rowMajor: boolean };
  /** Between the components of a column of a row-major matrix. */
  readonly componentStride?: number;
}

/** Points into a buffer, push constants, or workgroup or private memory. Nothing outside its range can be reached. */
export class MemoryPointer extends Pointer {
  readonly #place: Place;

  constructor(place: Place) {
    super();
    this.#place = place;
  }

  static to(range: MemoryRange, layout: Pick<Place, "explicit" | "clamped">): MemoryPointer {
    return new MemoryPointer({ range, ...layout, dynamic: int(0), fixed: 0 });
  }

  get words(): readonly Int[] {
    const { range, dynamic } = this.#place;
    return [range.address, range.size, dynamic];
  }

  /** A lane that is not active may hold any words, and it loads too: its range is made empty. */
  withWords([address, size, dynamic]: readonly Int[]): MemoryPointer {
    return this.#with({ range: { ...this.#place.range, address, size: ifActive(size) }, dynamic });
  }

  override resembles(other: Compound): boolean {
    return other instanceof MemoryPointer;
  }

  override variable(): MemoryPointer {
    const { range, explicit } = this.#place;
    return new MemoryPointer({ range: { ...range, constant: false }, explicit, dynamic: this.#offset(), fixed: 0 });
  }

  get address(): Int {
    return this.#place.range.address.add(this.#offset());
  }

  /** How many elements of an array that begins here lie inside the range. */
  elementsLeft(stride: number): Int {
    const offset = this.#offset();
    return this.#place.range.size.maxUnsigned(offset).sub(offset).divUnsigned(stride);
  }

  /** The bytes from one element to the next, given the type's `ArrayStride`. */
  strideOf(element: Type, declared: number | undefined): number {
    const stride = this.#place.explicit ? declared : 4 * wordCount(element);
    return stride || malformed(`an array of ${describeType(element)} has no stride`);
  }

  /** Moves by a signed number of bytes, for `OpPtrAccessChain`. */
  displace(bytes: Int): MemoryPointer {
    return this.#with({ dynamic: this.#offset().add(bytes), fixed: 0, clamped: false });
  }

  step(type: CompositeType, index: Int | number): MemoryPointer {
    const { explicit, clamped, matrix, componentStride } = this.#place;
    if (type.kind === "struct") {
      const member = Number(index);
      if (!explicit) return this.#advance(partOf(type, member, wordCount).before, 4);
      const { decorations } = type.members[member];
      const layout = { stride: decorations.get("MatrixStride") ?? 0, rowMajor: decorations.has("RowMajor") };
      return this.#advance(decorations.get("Offset") ?? 0, 1).#with({ matrix: layout });
    }
    // In a block, an index reaches whatever lies at its address in the binding, as it does on drivers.
    const element = clamped ? clampIndex(index, type.length) : index;
    if (type.kind === "vector") return this.#advance(element, componentStride ?? this.#bytesOf(type.element));
    if (type.kind === "array") return this.#advance(element, this.strideOf(type.element, type.stride));
    if (!matrix?.rowMajor) return this.#advance(element, this.strideOf(type.element, matrix?.stride));
    return this.#advance(element, this.#bytesOf(type.element.element)).#with({ componentStride: matrix.stride });
  }

  load(type: Type): Leaf[] {
    checkLimit("the number of scalars copied from memory at once", leafCount(type), MAX_LOADED_SCALARS);
    const loads = this.#place.range.constant ? loadConstant : load;
    const value: Leaf[] = [];
    this.#eachRun(type, (pointer, scalar, count, bytes) => {
      const { address, offset, inside } = pointer.locate(count * bytes);
      const safe = inside.select(address, int(0));
      const read = scalar.bits === 8 ? loads.byte : scalar.bits === 16 ? loads.half : loads.word;
      for (let at = offset; at < offset + count * bytes; at += bytes) {
        value.push(fromBits(scalar, scalar.bits === 64 ? [read(safe, at), read(safe, at + 4)] : [read(safe, at)]));
      }
    });
    return value;
  }

  override store(type: Type, value: readonly Leaf[], allowed: Bool): void {
    if (this.#place.range.constant) super.store(type, value, allowed);
    let next = 0;
    this.#eachRun(type, (pointer, scalar, count, bytes) => {
      const { address, offset, inside } = pointer.locate(count * bytes);
      const write = scalar.bits === 8 ? store.byte : scalar.bits === 16 ? store.half : store.word;
      when(inside.and(allowed), () => {
        for (let at = offset; at < offset + count * bytes; at += bytes) {
          for (const [i, word] of toBits(scalar, value[next + (at - offset) / bytes]).entries())
            write(address, word, at + 4 * i);
        }
      });
      next += count;
    });
  }

  /** Where `bytes` bytes lie, and whether all are in range. `offset` from address 0 is still in the page of zeros. */
  locate(bytes: number): { address: Int; offset: number; inside: Bool } {
    const { range, dynamic, fixed, clamped } = this.#place;
    const last = Math.min(fixed + bytes - 1, LAST_OFFSET);
    const inside = clamped ? range.size.ne(0) : dynamic.ltUnsigned(range.size.maxUnsigned(last).sub(last));
    const offset = last < ZERO_PAGE_BYTES ? fixed : 0;
    return { address: range.address.add(dynamic).add(fixed - offset), offset, inside };
  }

  /** Visits each scalar, or each vector whose components are adjacent: one bounds check serves for it. */
  #eachRun(
    type: Type,
    visit: (pointer: MemoryPointer, scalar: ScalarType, count: number, bytes: number) => void,
  ): void {
    if (isScalar(type)) visit(this, type, 1, this.#bytesOf(type));
    else if (type.kind === "vector" && this.#place.componentStride === undefined) {
      visit(this, type.element, type.length, this.#bytesOf(type.element));
    } else if (!isComposite(type)) malformed(`${describeType(type)} cannot be kept in memory`);
    else if (leafCount(type) > 0) {
      for (let i = 0; i < partCount(type); i++) this.step(type, i).#eachRun(partOf(type, i).type, visit);
    }
  }

  #bytesOf(scalar: ScalarType): number {
    return this.#place.explicit ? blockExtent(scalar) : 4 * wordCount(scalar);
  }

  #advance(count: Int | number, stride: number): MemoryPointer {
    const { dynamic, fixed, clamped } = this.#place;
    if (typeof count === "number") return this.#with({ fixed: Math.min(fixed + count * stride, LAST_OFFSET) });
    if (clamped) return this.#with({ dynamic: dynamic.add(count.mul(stride)) });
    return this.#with({
      dynamic: saturatingSum(dynamic, count.minUnsigned(Math.floor(LAST_OFFSET / stride)).mul(stride)),
    });
  }

  #offset(): Int {
    return saturatingSum(int(this.#place.fixed), this.#place.dynamic);
  }

  #with(changes: Partial<Place>): MemoryPointer {
    return new MemoryPointer({ ...this.#place, ...changes });
  }
}

function saturatingSum(a: Int, b: Int): Int {
  return a.add(b.minUnsigned(a.not()));
}
