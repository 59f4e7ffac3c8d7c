import type { Address, Encodable } from "../assembly/assembler.ts";
import type { ConstantPool } from "../assembly/constant-pool.ts";
import { AVX512, type Form, GENERAL, VECTOR } from "../assembly/forms.ts";
import { GENERAL_FILE, MASK_FILE, type Register, VECTOR_FILE } from "../code.ts";
import { FRAME, type InstructionSet } from "../convention.ts";
import { type Life, NOWHERE } from "./lives.ts";

/** Where values are while no register holds them, and the instructions that move them. None changes the flags. */
export class Frame {
  bytes = 0;
  readonly #pool: ConstantPool;
  readonly #canBroadcast: boolean;
  /** By their size. */
  readonly #freeSlots = new Map<number, number[]>();

  constructor(pool: ConstantPool, instructionSet: InstructionSet) {
    this.#pool = pool;
    this.#canBroadcast = instructionSet === "avx512";
  }

  /** `reader` is the instruction that is to take it as an operand, if it takes all of it. */
  addressOf(life: Life, reader?: Form): Address {
    const { words, word, bytes } = life.register;
    if (!words) return { base: FRAME, displacement: this.#slotOf(life) };
    if (word !== undefined && this.#canBroadcast && reader?.broadcasts)
      return { ...this.#pool.addressOf(words), isBroadcast: true };
    return this.#pool.addressOf(Array.from({ length: Math.ceil(bytes / 4) }, (_, i) => words[i % words.length]));
  }

  free(life: Life): void {
    if (life.slot !== NOWHERE) this.#freeSlotsOf(life.register.bytes).push(life.slot);
    life.slot = NOWHERE;
  }

  store(life: Life, physical: number): Encodable {
    const { file, bytes } = life.register;
    const general = bytes === 8 ? GENERAL.store64 : GENERAL.store32;
    const form = file === VECTOR_FILE ? VECTOR.store : file === MASK_FILE ? AVX512.kstore : general;
    return { form, length: lengthOf(life.register), inputs: [this.addressOf(life), physical] };
  }

  load(life: Life, result: number): Encodable {
    const { file, bytes, word } = life.register;
    if (word === undefined || file === MASK_FILE) return this.move(life.register, result, this.addressOf(life));
    if (file === GENERAL_FILE) return { form: GENERAL.movImmediate, result, immediate: word };
    if (word === 0) return { form: VECTOR.pxor, length: 16, result, inputs: [result, result] };
    return { form: VECTOR.broadcastWord, length: bytes, result, inputs: [this.#pool.addressOf([word])] };
  }

  move(register: Register, result: number, from: number | Address): Encodable {
    const general = register.bytes === 8 ? GENERAL.mov64 : GENERAL.mov;
    const form = register.file === VECTOR_FILE ? VECTOR.movups : register.file === MASK_FILE ? AVX512.kmov : general;
    return { form, length: lengthOf(register), result, inputs: [from] };
  }

  #slotOf(life: Life): number {
    if (life.slot !== NOWHERE) return life.slot;
    const size = life.register.bytes;
    const free = this.#freeSlotsOf(size);
    if (free.length === 0) {
      // Slots of one size come a cache line at a time, so that all are aligned.
      for (let offset = LINE_BYTES - size; offset >= 0; offset -= size) free.push(this.bytes + offset);
      this.bytes += LINE_BYTES;
    }
    life.slot = free[free.length - 1];
    free.length--;
    return life.slot;
  }

  #freeSlotsOf(size: number): number[] {
    const slots = this.#freeSlots.get(size) ?? [];
    this.#freeSlots.set(size, slots);
    return slots;
  }
}

const LINE_BYTES = 64;

const lengthOf = ({ file, bytes }: Register) => (file === VECTOR_FILE ? bytes : 0);
