// Instructions on as many registers as they like: what selection writes, and what allocation reads.
import type { Form } from "./assembly/forms.ts";

export const [GENERAL_FILE, VECTOR_FILE, MASK_FILE] = [0, 1, 2];
export const FILES = [GENERAL_FILE, VECTOR_FILE, MASK_FILE];

export class Register {
  readonly kind = "register";
  readonly id: number;
  readonly file: number;
  readonly bytes: number;
  /** Of a constant, which no instruction writes: words that repeat until they fill it. */
  readonly words?: readonly number[];
  /** Only a variable has more than one. */
  readonly writers: Instruction[] = [];

  constructor(id: number, file: number, bytes: number, words?: readonly number[]) {
    this.id = id;
    this.file = file;
    this.bytes = bytes;
    this.words = words;
  }

  /** Of a constant that has the same in every lane. */
  get word(): number | undefined {
    return this.words?.length === 1 ? this.words[0] : undefined;
  }
}

/** A base that is a number is one of the processor's own registers. */
export interface Memory {
  readonly kind: "memory";
  readonly base: Register | number;
  readonly index?: Register;
  readonly scale?: number;
  readonly displacement: number;
}

/** Some bytes of a vector, read from its place in the frame. `index` counts further words. */
export interface Part {
  readonly kind: "part";
  readonly vector: Register;
  readonly index?: Register;
  readonly displacement: number;
}

export type Operand = Register | Memory | Part;

/** For an instruction that has no say in which general registers it uses. */
export interface Fixed {
  readonly inputs: readonly (readonly [Register, number])[];
  readonly result?: number;
  /** Those that it overwrites, beside its inputs and its result. A call overwrites every file. */
  readonly clobbers: readonly number[] | "all";
}

export class Instruction {
  readonly kind = "instruction";
  /** Without one, it copies its input to its result if it has one, and otherwise only makes its inputs ready. */
  readonly form?: Form;
  inputs: readonly Operand[];
  result?: Register;
  /** The vector length in bytes. */
  length = 0;
  immediate = 0;
  /** What the result holds before the instruction runs. */
  tied?: Register;
  mask?: Register;
  zeroes = false;
  fixed?: Fixed;
  /** The instruction whose flags it reads. */
  flags?: Instruction;
  /** Whether it stays even if nothing reads its result. */
  isNeeded = false;
  isCold = false;
  /** See `Code.stretch`. */
  stretch = 0;

  constructor(form: Form | undefined, inputs: readonly Operand[]) {
    this.form = form;
    this.inputs = inputs;
  }
}

export class Label {
  readonly kind = "label";
  /** Of a loop's start: the variables that are assigned only just before the jump back, if at all. */
  readonly carried?: readonly Register[];
  isCold = false;
  isTarget = false;

  constructor(carried?: readonly Register[]) {
    this.carried = carried;
  }
}

/** A condition code, and the instruction that has just set the flags for it. */
export interface Flags {
  readonly condition: number;
  readonly setter: Instruction;
}

export interface Jump {
  readonly kind: "jump";
  readonly label: Label;
  readonly flags?: Flags;
  readonly isCold: boolean;
}

/** Control enters a label only by a jump, except at the start of a loop. */
export type Item = Instruction | Label | Jump | { readonly kind: "loopEnd" };

/** Calls `visit` for each register that an instruction reads, and tells it if only the copy in the frame is. */
export function forEachRead(instruction: Instruction, visit: (register: Register, inFrame: boolean) => void): void {
  const { inputs, tied, mask, fixed } = instruction;
  for (const input of inputs) {
    if (input.kind === "register") visit(input, false);
    else {
      if (input.kind === "part") visit(input.vector, true);
      else if (typeof input.base !== "number") visit(input.base, false);
      if (input.index) visit(input.index, false);
    }
  }
  if (tied) visit(tied, false);
  if (mask) visit(mask, false);
  if (fixed) for (const [register] of fixed.inputs) visit(register, false);
}

export type Details = Partial<
  Pick<Instruction, "length" | "immediate" | "tied" | "mask" | "zeroes" | "fixed" | "flags" | "isNeeded">
>;

/** One function. What control cannot reach is dropped as it is written. */
export class Code {
  readonly steps: Item[] = [];
  registerCount = 0;
  readonly parameters = [0, 1, 2, 3].map(() => this.register(GENERAL_FILE, 4));
  /** Rises at every label and assignment. Within one stretch, an instruction can be repeated and gives the same. */
  stretch = 0;
  readonly #constants = new Map<string, Register>();
  #isReachable = true;
  #isCold = false;

  register(file: number, bytes: number, words?: readonly number[]): Register {
    return new Register(this.registerCount++, file, bytes, words);
  }

  constant(file: number, bytes: number, given: readonly number[]): Register {
    const words = given.every((word) => word === given[0]) ? [given[0] | 0] : given;
    const key = `${file} ${bytes} ${words}`;
    const register = this.#constants.get(key) ?? this.register(file, bytes, words);
    this.#constants.set(key, register);
    return register;
  }

  /** An instruction without a result. */
  emit(form: Form | undefined, inputs: readonly Operand[], details?: Details): Instruction {
    const instruction = new Instruction(form, inputs);
    if (details) Object.assign(instruction, details);
    instruction.isCold = this.#isCold;
    instruction.stretch = this.stretch;
    if (this.#isReachable) this.steps.push(instruction);
    return instruction;
  }

  /** An instruction that gives a new register. */
  value(file: number, bytes: number, form: Form, inputs: readonly Operand[], details?: Details): Register {
    return this.#write(this.register(file, bytes), this.emit(form, inputs, details));
  }

  assign(variable: Register, value: Register): void {
    if (value === variable) return;
    this.#write(variable, this.emit(undefined, [value]));
    this.stretch++;
  }

  variable(initial: Register): Register {
    const variable = this.register(initial.file, initial.bytes);
    this.assign(variable, initial);
    return variable;
  }

  /** The instruction that made a register, if its operands still hold what they held then. */
  sourceOf({ writers: [writer] }: Register): Instruction | undefined {
    return writer?.stretch === this.stretch ? writer : undefined;
  }

  jump(label: Label, flags?: Flags): void {
    if (!this.#isReachable) return;
    label.isTarget = true;
    this.steps.push({ kind: "jump", label, flags, isCold: this.#isCold });
    this.#isReachable = flags !== undefined;
  }

  block(write: (end: Label) => void): void {
    const [end, isCold] = [new Label(), this.#isCold];
    write(end);
    this.jump(end);
    this.#place(end, isCold);
  }

  /** The body ends in a jump. */
  loop(carried: readonly Register[], write: (start: Label) => void): void {
    const [start, isEntered] = [new Label(carried), this.#isReachable];
    start.isTarget = isEntered;
    this.#place(start, this.#isCold);
    write(start);
    if (isEntered) this.steps.push({ kind: "loopEnd" });
  }

  /** Writes code that lies out of the way, and has no say in which registers the rest uses. */
  rarely(flags: Flags, write: () => void): void {
    this.block((end) => {
      const start = new Label();
      this.jump(start, flags);
      this.jump(end);
      this.#place(start, true);
      write();
    });
  }

  /** The same for what is left of the block that is being written. */
  coolDown(): void {
    const rest = new Label();
    this.jump(rest);
    this.#place(rest, true);
  }

  /** After a return. */
  endPath(): void {
    this.#isReachable = false;
  }

  #place(label: Label, isCold: boolean): void {
    this.#isReachable = label.isTarget;
    this.#isCold = label.isCold = isCold;
    this.stretch++;
    if (label.isTarget) this.steps.push(label);
  }

  #write(result: Register, instruction: Instruction): Register {
    instruction.result = result;
    if (this.#isReachable) result.writers.push(instruction);
    return result;
  }
}
