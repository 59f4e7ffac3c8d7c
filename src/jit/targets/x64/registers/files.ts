import type { Encodable } from "../assembly/assembler.ts";
import { FILES, GENERAL_FILE } from "../code.ts";
import { FRAME, type InstructionSet, MEMORY, RSP, THREAD } from "../convention.ts";
import type { Frame } from "./frame.ts";
import { type Life, NOWHERE } from "./lives.ts";

/** What a register holds at some place in the code. A live value that none holds is in the frame. */
export interface Holding {
  readonly life: Life;
  readonly physical: number;
  readonly isDirty: boolean;
}

const upTo = (count: number) => [...Array(count).keys()];
const GENERAL_REGISTERS = upTo(16).filter((register) => ![RSP, FRAME, THREAD, MEMORY].includes(register));
// The first mask register stands for no mask.
const USABLE = { avx2: [GENERAL_REGISTERS, upTo(16), []], avx512: [GENERAL_REGISTERS, upTo(32), upTo(8).slice(1)] };

/** The processor's registers, and what they hold as the allocator goes through the code. */
export class RegisterFiles {
  position = 0;
  readonly usable: readonly (readonly number[])[];
  /** General registers that the current instruction has claimed, as bits. */
  claimed = 0;
  readonly #holders = FILES.map((): (Life | undefined)[] => Array(32).fill(undefined));
  readonly #frame: Frame;
  readonly #emit: (instruction: Encodable) => void;

  constructor(instructionSet: InstructionSet, frame: Frame, emit: (instruction: Encodable) => void) {
    this.usable = USABLE[instructionSet];
    this.#frame = frame;
    this.#emit = emit;
  }

  holder(file: number, physical: number): Life | undefined {
    return this.#holders[file][physical];
  }

  held(file: number): Life[] {
    return this.#holders[file].filter((life) => life !== undefined);
  }

  hold(life: Life, physical: number, isDirty: boolean): void {
    this.release(life);
    this.#holders[life.register.file][physical] = life;
    life.physical = life.home = physical;
    life.isDirty = isDirty;
  }

  /** Gives up a value's register, and with it all that the frame does not have. */
  release(life: Life): void {
    if (life.physical !== NOWHERE) this.#holders[life.register.file][life.physical] = undefined;
    life.physical = NOWHERE;
    life.isDirty = false;
  }

  save(life: Life): void {
    if (life.isDirty) this.#emit(this.#frame.store(life, life.physical));
    life.isDirty = false;
  }

  evict(life: Life): void {
    this.save(life);
    this.release(life);
  }

  /** Brings a value into a register, where it stays for the current step. */
  fetch(life: Life): number {
    life.pinned = this.position;
    if (life.physical === NOWHERE) {
      const physical = this.take(life);
      this.#emit(this.#frame.load(life, physical));
      this.hold(life, physical, false);
    }
    return life.physical;
  }

  /** Copies a value, from wherever it is, into a register that is then not known to hold it. */
  copy(life: Life, physical: number): void {
    const frame = this.#frame;
    this.#emit(
      life.physical === NOWHERE ? frame.load(life, physical) : frame.move(life.register, physical, life.physical),
    );
  }

  freeRegister(file: number): number | undefined {
    for (const physical of this.usable[file]) if (this.#isFree(file, physical)) return physical;
    return undefined;
  }

  /** An empty register for a value. If there is none, the value that is read again last gives way. */
  take(life: Life, preferred = NOWHERE): number {
    const { file } = life.register;
    const wanted = life.heir?.home ?? life.home;
    if (wanted !== NOWHERE && this.#isFree(file, wanted)) return wanted;
    if (preferred !== NOWHERE && this.#isFree(file, preferred)) return preferred;
    return this.freeRegister(file) ?? this.#vacate(file);
  }

  snapshot(): Holding[] {
    const holdings: Holding[] = [];
    for (const holders of this.#holders)
      for (const life of holders) if (life) holdings.push({ life, physical: life.physical, isDirty: life.isDirty });
    return holdings;
  }

  restore(holdings: readonly Holding[]): void {
    for (const holders of this.#holders) for (const life of holders) if (life) this.release(life);
    for (const { life, physical, isDirty } of holdings) this.hold(life, physical, isDirty);
  }

  #isFree(file: number, physical: number): boolean {
    return !this.#holders[file][physical] && (file !== GENERAL_FILE || ((this.claimed >> physical) & 1) === 0);
  }

  #vacate(file: number): number {
    let [victim, furthest]: [Life | undefined, number] = [undefined, -1];
    for (const life of this.#holders[file]) {
      if (!life || life.pinned === this.position) continue;
      // One that the frame has already costs a load but no store.
      const distance = (life.nextReadAfter(this.position) - this.position) * (life.isDirty ? 1 : 2);
      if (distance > furthest) [victim, furthest] = [life, distance];
    }
    if (!victim) throw new Error("an instruction needs more registers than there are");
    const { physical } = victim;
    this.evict(victim);
    return physical;
  }
}
