import { type Form, GENERAL, JUMP_IF } from "./forms.ts";

/** `base + (index << scale) + displacement`, in the processor's registers. */
export interface Address {
  readonly base: number;
  readonly index?: number;
  readonly scale?: number;
  readonly displacement: number;
  /** One word fills the vector. */
  readonly isBroadcast?: boolean;
}

/** As a base: the start of the code, before which the constants lie. */
export const CODE_START = -1;

/** An instruction whose registers are the processor's. */
export interface Encodable {
  readonly form: Form;
  /** The vector length in bytes. */
  readonly length?: number;
  readonly result?: number;
  readonly inputs?: readonly (number | Address)[];
  readonly immediate?: number;
  /** The mask register that picks the lanes. The others keep their value, unless it `zeroes` them. */
  readonly mask?: number;
  readonly zeroes?: boolean;
}

/** A place in the code, to which jumps can be written before it is known. */
export class Mark {
  position?: number;
  /** Where those jumps end. */
  readonly waiting: number[] = [];
}

const LEGACY_PREFIXES = [0, 0x66, 0xf3, 0xf2];
const LONGEST_INSTRUCTION = 15;
/** In the fields of an address, these two numbers mean something else. */
const [HAS_INDEX_BYTE, HAS_NO_BASE] = [4, 5];

const fitsByte = (value: number) => value >= -128 && value <= 127 && Number.isInteger(value);
const bit = (value: number, from: number, to: number) => ((value >> from) & 1) << to;

/** Turns instructions into bytes. */
export class Assembler {
  position = 0;
  #bytes = new Uint8Array(4096);

  get bytes(): Uint8Array {
    return this.#bytes.subarray(0, this.position);
  }

  emit(instruction: Encodable): void {
    const { form, result = 0, inputs = [], mask = 0 } = instruction;
    this.#makeRoom();
    let reg = form.result === "reg" ? result : (form.digit ?? 0);
    let vvvv = form.result === "vvvv" ? result : 0;
    let rm: number | Address | undefined = form.result === "register" ? result : undefined;
    let is4: number | undefined;
    for (let i = 0; i < inputs.length; i++) {
      const [field, input] = [form.inputs[i], inputs[i]];
      if (typeof input !== "number") rm = input;
      else if (field === "reg") reg = input;
      else if (field === "vvvv") vvvv = input;
      else if (field === "is4") is4 = input;
      else rm = input;
    }
    if (form.digit !== undefined) rm ??= 0;

    const immediate = is4 === undefined ? (instruction.immediate ?? 0) : is4 << 4;
    const isShortened = form.immediate === "short" && fitsByte(immediate);
    const immediateBytes = isShortened || is4 !== undefined || form.immediate === "byte" ? 1 : form.immediate ? 4 : 0;
    const length = form.length ?? instruction.length ?? 16;
    const isBroadcast = typeof rm === "object" && rm.isBroadcast === true;
    // The bits of the register numbers that the operand bytes have no room for, in REX's order: R, X, B.
    const high = bit(reg, 3, 2) | highBitsOf(rm ?? 0);
    const usesUpperRegisters = (reg | vvvv | (typeof rm === "number" ? rm : 0)) > 15;
    const isEvex = form.encoding === "evex" || length === 64 || mask !== 0 || isBroadcast || usesUpperRegisters;
    if (isEvex && (form.encoding === "legacy" || form.encoding === "vex"))
      throw new Error(`${form.mnemonic} has no EVEX encoding`);

    if (isEvex) this.#evexPrefix(instruction, high, reg, vvvv, length, isBroadcast);
    else if (form.encoding === "legacy") this.#legacyPrefix(form, high);
    else this.#vexPrefix(form, high, vvvv, length);
    this.#byte(isShortened ? form.opcode + 2 : form.opcode);
    if (typeof rm === "number") this.#byte(0xc0 | ((reg & 7) << 3) | (rm & 7));
    else if (rm) this.#address(reg, rm, isEvex ? displacementUnit(form, length, isBroadcast) : 1, immediateBytes);
    if (immediateBytes === 1) this.#byte(immediate);
    else if (immediateBytes === 4) this.#word(immediate - (form.immediate === "relative" ? this.position + 4 : 0));
  }

  jump(mark: Mark, condition?: number): void {
    this.emit({ form: condition === undefined ? GENERAL.jmp : JUMP_IF[condition], immediate: mark.position });
    if (mark.position === undefined) mark.waiting.push(this.position);
  }

  bind(mark: Mark): void {
    const here = this.position;
    for (const end of mark.waiting) {
      this.position = end - 4;
      this.#word(here - end);
    }
    mark.position = this.position = here;
  }

  #legacyPrefix({ isLocked, prefix, map, isWide, isByte }: Form, high: number): void {
    if (isLocked) this.#byte(0xf0);
    if (prefix) this.#byte(LEGACY_PREFIXES[prefix]);
    if (high || isWide || isByte) this.#byte(0x40 | (isWide ? 8 : 0) | high);
    if (map) this.#byte(0x0f);
  }

  #vexPrefix({ prefix, map, isWide }: Form, high: number, vvvv: number, length: number): void {
    const last = ((~vvvv & 15) << 3) | (length === 32 ? 4 : 0) | prefix;
    if (map === 1 && !isWide && (high & 3) === 0) {
      this.#byte(0xc5);
      this.#byte(bit(~high, 2, 7) | last);
    } else {
      this.#byte(0xc4);
      this.#byte(((~high & 7) << 5) | map);
      this.#byte((isWide ? 0x80 : 0) | last);
    }
  }

  #evexPrefix(
    { form, mask = 0, zeroes }: Encodable,
    high: number,
    reg: number,
    vvvv: number,
    length: number,
    isBroadcast: boolean,
  ): void {
    this.#byte(0x62);
    this.#byte(((~high & 7) << 5) | bit(~reg, 4, 4) | form.map);
    this.#byte((form.isWide ? 0x80 : 0) | ((~vvvv & 15) << 3) | 4 | form.prefix);
    this.#byte((zeroes ? 0x80 : 0) | ((length >> 5) << 5) | (isBroadcast ? 0x10 : 0) | bit(~vvvv, 4, 3) | mask);
  }

  /** A one-byte displacement counts in `unit`s. One from the code counts from the end of the instruction. */
  #address(reg: number, { base, index, scale = 0, displacement }: Address, unit: number, bytesAfter: number): void {
    const regBits = (reg & 7) << 3;
    if (base === CODE_START) {
      this.#byte(regBits | HAS_NO_BASE);
      this.#word(displacement - (this.position + 4 + bytesAfter));
      return;
    }
    const mode = displacement === 0 && (base & 7) !== HAS_NO_BASE ? 0 : fitsByte(displacement / unit) ? 0x40 : 0x80;
    if (index === undefined && (base & 7) !== HAS_INDEX_BYTE) this.#byte(mode | regBits | (base & 7));
    else {
      this.#byte(mode | regBits | HAS_INDEX_BYTE);
      this.#byte((scale << 6) | (((index ?? HAS_INDEX_BYTE) & 7) << 3) | (base & 7));
    }
    if (mode === 0x40) this.#byte(displacement / unit);
    else if (mode === 0x80) this.#word(displacement);
  }

  #byte(value: number): void {
    this.#bytes[this.position++] = value;
  }

  #word(value: number): void {
    for (let at = 0; at < 32; at += 8) this.#byte(value >> at);
  }

  #makeRoom(): void {
    if (this.position + LONGEST_INSTRUCTION <= this.#bytes.length) return;
    const larger = new Uint8Array(4 * this.#bytes.length);
    larger.set(this.#bytes);
    this.#bytes = larger;
  }
}

/** For a register, X is the fifth bit of its number. */
function highBitsOf(rm: number | Address): number {
  if (typeof rm === "number") return rm >> 3;
  return rm.base === CODE_START ? 0 : bit(rm.index ?? 0, 3, 1) | bit(rm.base, 3, 0);
}

function displacementUnit({ memory }: Form, length: number, isBroadcast: boolean): number {
  return isBroadcast ? 4 : memory === "half" ? length / 2 : (memory ?? length);
}
