import {
  all,
  bool,
  broadcast,
  Float,
  type Int,
  int,
  laneInQuad,
  load,
  QUAD,
  store,
  when,
} from "../../../jit/build/mod.ts";
import { malformed } from "../../../shader/spirv/spirv-errors.ts";
import {
  type CompositeType,
  isScalar,
  leafTypes,
  partCount,
  partOf,
  type Type,
  wordCount,
} from "../../../shader/spirv/types.ts";
import { clampIndex, Pointer } from "../../../shader/translate/storage/pointer.ts";
import { fromInterfaceWords, outputWords } from "../../../shader/translate/storage/stage-interface.ts";
import type { Compound } from "../../../shader/translate/values/compound.ts";
import type { Leaf } from "../../../shader/translate/values/leaves.ts";

/**
 * An output of a mesh shader in memory. Each word of the element has a plane, in which that word of all elements lies
 * side by side, so four invocations that write four consecutive elements write one vector.
 */
export interface OutputArray {
  /** Of the first plane, from the start of the scratch memory. */
  readonly offset: number;
  readonly length: number;
  /** For each word of the element, whether anything will read it. */
  readonly isRead: readonly boolean[];
}

/** A plane ends in spare elements, which take what is written past the array's end. */
export const planeBytes = (length: number): number => 4 * QUAD * (Math.ceil(length / QUAD) + 1);

interface Place {
  /** Absent while it points at the whole array. */
  readonly element?: Int;
  /** The word in the element is the sum of these two. */
  readonly word: number;
  readonly dynamicWord: Int;
}

/** Points into an `OutputArray`. Words that nothing will read are not stored. */
export class OutputPointer extends Pointer {
  readonly #scratch: Int;
  readonly #array: OutputArray;
  readonly #place: Place;

  constructor(scratch: Int, array: OutputArray, place: Place = { word: 0, dynamicWord: int(0) }) {
    super();
    this.#scratch = scratch;
    this.#array = array;
    this.#place = place;
  }

  get words(): readonly Int[] {
    return [this.#place.element ?? int(0), this.#place.dynamicWord];
  }

  withWords([element, dynamicWord]: readonly Int[]): OutputPointer {
    return this.#with({ element: this.#place.element && element, dynamicWord });
  }

  override resembles(other: Compound): boolean {
    return other instanceof OutputPointer && other.#array === this.#array && other.#place.word === this.#place.word;
  }

  element(index: Int | number): OutputPointer {
    return this.#with({ element: int(index).minUnsigned(this.#array.length) });
  }

  step(type: CompositeType, unclamped: Int | number): OutputPointer {
    const { element, word, dynamicWord } = this.#place;
    if (!element) return this.element(unclamped);
    const index = clampIndex(unclamped, partCount(type));
    if (typeof index === "number") return this.#with({ word: word + partOf(type, index, wordCount).before });
    return this.#with({ dynamicWord: dynamicWord.add(index.mul(wordCount(partOf(type, 0).type))) });
  }

  load(type: Type): Leaf[] {
    if (!this.#place.element) return this.#elements(type).flatMap((pointer) => pointer.load(partOf(type, 0).type));
    let next = 0;
    return scalarsOf(type).map((scalar) => {
      const words = Array.from({ length: wordCount(scalar) }, () => load.word(this.#address(), this.#offsetOf(next++)));
      return fromInterfaceWords(scalar, words);
    });
  }

  override store(type: Type, value: readonly Leaf[]): void {
    const { element, word, dynamicWord } = this.#place;
    if (!element) {
      const elements = this.#elements(type);
      const size = value.length / elements.length;
      elements.forEach((pointer, i) => pointer.store(partOf(type, 0).type, value.slice(i * size, (i + 1) * size)));
      return;
    }
    const isFixed = dynamicWord.constant === 0;
    const words = scalarsOf(type)
      .flatMap((scalar, i) => outputWords({ scalar }, canonical(value[i])))
      .map((bits, i) => ({ bits, offset: this.#offsetOf(i) }))
      .filter((_, i) => !isFixed || this.#array.isRead[word + i]);
    const address = this.#address();
    const isVector =
      isFixed && element.constant === undefined
        ? all(element.eq(broadcast(element, 0).add(laneInQuad())))
        : bool(false);
    when(
      isVector,
      () => words.forEach(({ bits, offset }) => store.quad(broadcast(address, 0), bits, offset)),
      () => words.forEach(({ bits, offset }) => store.word(address, bits, offset)),
    );
  }

  #elements(type: Type): OutputPointer[] {
    if (type.kind !== "array") malformed("an output of a mesh shader must be an array");
    return Array.from({ length: type.length }, (_, i) => this.element(i));
  }

  /** A lane that is not active may hold any words, and it loads too. */
  #address(): Int {
    const { element = int(0), dynamicWord, word } = this.#place;
    const { length, isRead } = this.#array;
    const plane = dynamicWord.minUnsigned(isRead.length - word - 1).mul(planeBytes(length));
    return this.#scratch.add(element.minUnsigned(length).shl(2).add(plane));
  }

  #offsetOf(word: number): number {
    return this.#array.offset + (this.#place.word + word) * planeBytes(this.#array.length);
  }

  #with(changes: Partial<Place>): OutputPointer {
    return new OutputPointer(this.#scratch, this.#array, { ...this.#place, ...changes });
  }
}

const scalarsOf = (type: Type) => leafTypes(type).filter(isScalar);

/** What is loaded from memory is taken for copied, so a computed NaN must get its bits here. */
const canonical = (leaf: Leaf): Leaf => (leaf instanceof Float ? leaf.canonical() : leaf);
