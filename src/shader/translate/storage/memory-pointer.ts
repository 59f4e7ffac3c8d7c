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
import type { ScalarType } from "../../shader.ts";
import { checkLimit, malformed } from "../../spirv/spirv-errors.ts";
import {
  ADDRESS,
  type CompositeType,
  describeType,
  isAddress,
  isComposite,
  isScalar,
  leafCount,
  partCount,
  partOf,
  type Type,
} from "../../spirv/types.ts";
import type { Compound } from "../values/compound.ts";
import { fromBits, type Leaf, toBits } from "../values/leaves.ts";
import { bytesOf, type Layout, locatePart, strideOf } from "./layout.ts";
import { clampIndex, Pointer } from "./pointer.ts";

const LAST_OFFSET = 0xffffffff;
/** All of a loaded value is live at once, and a WebAssembly function may have only 50,000 variables. */
const MAX_LOADED_SCALARS = 4096;

interface Place {
  readonly range: MemoryRange;
  readonly layout: Layout;
  /** Indices are clamped to their arrays, so every access is inside the range unless that is empty. */
  readonly clamped?: boolean;
  /** The offset into the range is the sum of these two. It saturates, and so never wraps back into bounds. */
  readonly dynamic: Int;
  readonly fixed: number;
}

/** A scalar, or a vector whose components are adjacent: one bounds check serves for it. */
export interface Run {
  readonly pointer: MemoryPointer;
  readonly scalar: ScalarType;
  readonly count: number;
  /** Of each scalar. */
  readonly bytes: number;
}

/** Points into a buffer, push constants, or workgroup or private memory. Nothing outside its range can be reached. */
export class MemoryPointer extends Pointer {
  readonly #place: Place;

  constructor(place: Place) {
    super();
    this.#place = place;
  }

  static to(range: MemoryRange, { explicit, clamped }: { explicit: boolean; clamped?: boolean }): MemoryPointer {
    return new MemoryPointer({ range, layout: { explicit }, clamped, dynamic: int(0), fixed: 0 });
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
    const { range, layout } = this.#place;
    return MemoryPointer.to({ ...range, constant: false }, layout).#with({ dynamic: this.offset });
  }

  get range(): MemoryRange {
    return this.#place.range;
  }

  get address(): Int {
    return this.#place.range.address.add(this.offset);
  }

  /** How many elements of an array that begins here lie inside the range. */
  elementsLeft(stride: number): Int {
    const offset = this.offset;
    return this.#place.range.size.maxUnsigned(offset).sub(offset).divUnsigned(stride);
  }

  /** The bytes from one element to the next, given the type's `ArrayStride`. Without one, the array's own is taken. */
  strideOf(element: Type, declared: number | undefined): number {
    const { layout } = this.#place;
    return strideOf(layout, element, declared ?? layout.arrayStride);
  }

  /** The same part of an equal range at another address. */
  movedTo(address: Int): MemoryPointer {
    return this.#with({ range: { ...this.#place.range, address } });
  }

  /** Moves by a signed number of bytes, for `OpPtrAccessChain`. */
  displace(bytes: Int): MemoryPointer {
    return this.#with({ dynamic: this.offset.add(bytes), fixed: 0, clamped: false });
  }

  step(type: CompositeType, index: Int | number): MemoryPointer {
    // In a block, an index reaches whatever lies at its address in the binding, as it does on drivers.
    const part = this.#place.clamped ? clampIndex(index, partCount(type)) : index;
    const { count, stride, layout } = locatePart(this.#place.layout, type, part);
    return this.#advance(count, stride).#with({ layout });
  }

  load(type: Type): Leaf[] {
    checkLimit("the number of scalars copied from memory at once", leafCount(type), MAX_LOADED_SCALARS);
    const loads = this.#place.range.constant ? loadConstant : load;
    const value: Leaf[] = [];
    for (const { pointer, scalar, count, bytes } of this.runs(type)) {
      const { address, offset, inside } = pointer.locate(count * bytes);
      const safe = inside.select(address, int(0));
      const read = scalar.bits === 8 ? loads.byte : scalar.bits === 16 ? loads.half : loads.word;
      for (let at = offset; at < offset + count * bytes; at += bytes) {
        value.push(fromBits(scalar, scalar.bits === 64 ? [read(safe, at), read(safe, at + 4)] : [read(safe, at)]));
      }
    }
    return value;
  }

  override store(type: Type, value: readonly Leaf[], allowed: Bool): void {
    if (this.#place.range.constant) super.store(type, value, allowed);
    let next = 0;
    for (const { pointer, scalar, count, bytes } of this.runs(type)) {
      const { address, offset, inside } = pointer.locate(count * bytes);
      const write = scalar.bits === 8 ? store.byte : scalar.bits === 16 ? store.half : store.word;
      when(inside.and(allowed), () => {
        for (let at = offset; at < offset + count * bytes; at += bytes) {
          for (const [i, word] of toBits(scalar, value[next + (at - offset) / bytes]).entries())
            write(address, word, at + 4 * i);
        }
      });
      next += count;
    }
  }

  /** Where `bytes` bytes lie, and whether all are in range. `offset` from address 0 is still in the page of zeros. */
  locate(bytes: number): { address: Int; offset: number; inside: Bool } {
    const { range, dynamic, fixed, clamped } = this.#place;
    const last = Math.min(fixed + bytes - 1, LAST_OFFSET);
    const inside = clamped ? range.size.ne(0) : dynamic.ltUnsigned(range.size.maxUnsigned(last).sub(last));
    const offset = last < ZERO_PAGE_BYTES ? fixed : 0;
    return { address: range.address.add(dynamic).add(fixed - offset), offset, inside };
  }

  /** The parts of a value that lies here, in the order of its leaves. */
  runs(type: Type): Run[] {
    const { layout } = this.#place;
    const run = (scalar: ScalarType, count: number) => [
      { pointer: this, scalar, count, bytes: bytesOf(layout, scalar) },
    ];
    const scalar = isAddress(type) ? ADDRESS : type;
    if (isScalar(scalar)) return run(scalar, 1);
    if (type.kind === "vector" && layout.componentStride === undefined) return run(type.element, type.length);
    if (!isComposite(type)) malformed(`${describeType(type)} cannot be kept in memory`);
    const length = leafCount(type) > 0 ? partCount(type) : 0;
    return Array.from({ length }, (_, i) => this.step(type, i).runs(partOf(type, i).type)).flat();
  }

  #advance(count: Int | number, stride: number): MemoryPointer {
    const { dynamic, fixed, clamped } = this.#place;
    if (typeof count === "number") return this.#with({ fixed: Math.min(fixed + count * stride, LAST_OFFSET) });
    if (clamped) return this.#with({ dynamic: dynamic.add(count.mul(stride)) });
    return this.#with({
      dynamic: saturatingSum(dynamic, count.minUnsigned(Math.floor(LAST_OFFSET / stride)).mul(stride)),
    });
  }

  /** In bytes from the start of the range. */
  get offset(): Int {
    return saturatingSum(int(this.#place.fixed), this.#place.dynamic);
  }

  #with(changes: Partial<Place>): MemoryPointer {
    return new MemoryPointer({ ...this.#place, ...changes });
  }
}

function saturatingSum(a: Int, b: Int): Int {
  return a.add(b.minUnsigned(a.not()));
}
