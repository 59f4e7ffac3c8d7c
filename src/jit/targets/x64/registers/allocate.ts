// Gives registers out in one pass through the code. When there are too few, the value that is read again last moves to
// the frame; where paths meet, the less usual ones adapt.
import { type Address, type Encodable, Mark } from "../assembly/assembler.ts";
import type { Form } from "../assembly/forms.ts";
import {
  type Code,
  FILES,
  type Fixed,
  forEachRead,
  GENERAL_FILE,
  type Instruction,
  type Jump,
  type Label,
  type Memory,
  type Operand,
  type Part,
  type Register,
} from "../code.ts";
import { ARGUMENTS, type InstructionSet } from "../convention.ts";
import { conform, type Edge, join, prepareLoop } from "./edges.ts";
import { type Holding, RegisterFiles } from "./files.ts";
import type { Frame } from "./frame.ts";
import { type Life, Lives, NOWHERE } from "./lives.ts";
import { tidy } from "./tidy.ts";

export interface Branch {
  readonly mark: Mark;
  readonly condition?: number;
  /** What runs between the jump and its mark. */
  readonly moves: readonly Encodable[];
}

export type Allocated = Encodable | Branch | Mark;

/** A value in memory is worth loading, rather than using from there, if it is read again within so many steps. */
const SOON = 12;

/** The function's usual code, followed by that which seldom runs. */
export function allocate(code: Code, frame: Frame, instructionSet: InstructionSet): Allocated[] {
  const { warm, cold } = new Allocation(code, frame, instructionSet);
  return warm.concat(cold);
}

interface Arrivals {
  readonly mark: Mark;
  readonly edges: Edge[];
  /** Of a loop that has begun. */
  start?: { readonly position: number; readonly holdings: readonly Holding[] };
}

class Allocation {
  readonly warm: Allocated[] = [];
  readonly cold: Allocated[] = [];
  #out = this.warm;
  readonly #frame: Frame;
  readonly #lives: Lives;
  readonly #files: RegisterFiles;
  readonly #arrivals = new Map<Label, Arrivals>();

  constructor(code: Code, frame: Frame, instructionSet: InstructionSet) {
    const steps = tidy(code);
    const lives = new Lives(code, steps);
    const files = new RegisterFiles(instructionSet, frame, (instruction) => this.#out.push(instruction));
    [this.#frame, this.#lives, this.#files] = [frame, lives, files];
    code.parameters.forEach((parameter, i) => {
      if (lives.of(parameter).lastRead >= 0) files.hold(lives.of(parameter), ARGUMENTS[i], true);
    });
    const ending = [...lives.all].sort((a, b) => b.end - a.end);
    for (const step of steps) {
      if (step.kind === "instruction") this.#instruction(step);
      else if (step.kind === "jump") this.#jump(step);
      else if (step.kind === "label") this.#label(step);
      for (; ending.length > 0 && ending[ending.length - 1].end <= files.position; ending.length--)
        frame.free(ending[ending.length - 1]);
      files.position++;
    }
  }

  #arrivalsAt(label: Label): Arrivals {
    const arrivals = this.#arrivals.get(label) ?? { mark: new Mark(), edges: [] };
    this.#arrivals.set(label, arrivals);
    return arrivals;
  }

  #jump({ label, flags, isCold }: Jump): void {
    const { mark, edges, start } = this.#arrivalsAt(label);
    const edge = { holdings: this.#files.snapshot(), isCold, moves: [] };
    if (start) conform(edge, start.holdings, start.position, this.#frame);
    else edges.push(edge);
    this.#out.push({ mark, condition: flags?.condition, moves: edge.moves });
  }

  #label(label: Label): void {
    const files = this.#files;
    const arrivals = this.#arrivalsAt(label);
    const loop = this.#lives.loops.get(label);
    if (loop) {
      prepareLoop(loop, files);
      arrivals.start = { position: files.position, holdings: files.snapshot() };
    } else {
      files.restore(join(arrivals.edges, files.position, this.#frame));
      this.#arrivals.delete(label);
    }
    this.#out = label.isCold ? this.cold : this.warm;
    this.#out.push(arrivals.mark);
  }

  #instruction(instruction: Instruction): void {
    const [files, lives] = [this.#files, this.#lives];
    const { form, fixed, length, immediate, zeroes } = instruction;
    const life = instruction.result && lives.of(instruction.result);
    if (!form) this.#withoutForm(instruction, life);
    else {
      if (fixed) this.#fix(fixed);
      if (form.commutes) this.#commute(instruction);
      forEachRead(instruction, this.#pin);
      const inputs = instruction.inputs.map((input, i) => this.#operand(input, form, i));
      const mask = instruction.mask && files.fetch(lives.of(instruction.mask));
      const result = life && this.#result(instruction, life);
      this.#out.push({ form, length, result, inputs, immediate, mask, zeroes });
      if (!life) forEachRead(instruction, this.#releaseIfLast);
      files.claimed = 0;
    }
    if (life && life.end <= files.position) files.release(life);
  }

  readonly #pin = (register: Register, inFrame: boolean): void => {
    if (!inFrame) this.#lives.of(register).pinned = this.#files.position;
  };

  readonly #releaseIfLast = (register: Register): void => {
    const life = this.#lives.of(register);
    if (life.lastRead === this.#files.position) this.#files.release(life);
  };

  #withoutForm(instruction: Instruction, variable?: Life): void {
    const files = this.#files;
    for (const input of instruction.inputs) {
      if (input.kind !== "register") this.#address(input);
      else if (variable) {
        const value = this.#lives.of(input);
        files.hold(variable, this.#takeOver(value, variable), true);
        return;
      }
    }
    forEachRead(instruction, this.#releaseIfLast);
  }

  /** A register that holds `value`, and that `result` may overwrite. */
  #takeOver(value: Life, result: Life): number {
    const files = this.#files;
    const { physical } = value;
    if (physical !== NOWHERE && (value === result || value.lastRead === files.position)) {
      files.release(value);
      return physical;
    }
    if (result.pinned !== files.position) files.release(result);
    value.pinned = files.position;
    const copy = files.take(result);
    files.copy(value, copy);
    return copy;
  }

  #result(instruction: Instruction, life: Life): number {
    const files = this.#files;
    const { tied, fixed } = instruction;
    let physical = tied ? this.#takeOver(this.#lives.of(tied), life) : fixed?.result;
    forEachRead(instruction, this.#releaseIfLast);
    if (physical === undefined) {
      const previous = life.physical;
      files.release(life);
      physical = files.take(life, previous);
    }
    files.hold(life, physical, true);
    return physical;
  }

  /** Puts the operand that is in memory second, or the one that may be overwritten first. */
  #commute(instruction: Instruction): void {
    const { tied, mask, inputs } = instruction;
    const [a, b] = tied && !mask ? [tied, inputs[0]] : inputs;
    if (a.kind !== "register" || b.kind !== "register") return;
    const [first, second] = [this.#lives.of(a), this.#lives.of(b)];
    if (second.physical === NOWHERE) return;
    if (a === tied && !mask) {
      if (second.lastRead === this.#files.position && a !== instruction.result)
        [instruction.tied, instruction.inputs] = [b, [a]];
    } else if (first.physical === NOWHERE) instruction.inputs = [b, a];
  }

  #operand(input: Operand, form: Form, index: number): number | Address {
    if (input.kind !== "register") return this.#address(input);
    const [files, life] = [this.#files, this.#lives.of(input)];
    if (life.physical !== NOWHERE || form.inputs[index] !== "rm") return files.fetch(life);
    const isWorthLoading =
      input.word === 0 ||
      (life.nextReadAfter(files.position) - files.position <= SOON && files.freeRegister(input.file) !== undefined);
    return isWorthLoading ? files.fetch(life) : this.#frame.addressOf(life, form);
  }

  #address(place: Memory | Part): Address {
    const [files, lives] = [this.#files, this.#lives];
    const index = place.index && files.fetch(lives.of(place.index));
    if (place.kind === "memory") {
      const base = typeof place.base === "number" ? place.base : files.fetch(lives.of(place.base));
      return { base, index, scale: place.scale, displacement: place.displacement };
    }
    const vector = lives.of(place.vector);
    files.save(vector);
    const { base, displacement } = this.#frame.addressOf(vector);
    return { base, index, scale: 2, displacement: displacement + place.displacement };
  }

  /** Empties the registers that an instruction insists on, and fills those that it reads. */
  #fix({ inputs, result, clobbers }: Fixed): void {
    const files = this.#files;
    const isInPlace = ([register, physical]: Fixed["inputs"][number]) => this.#lives.of(register).physical === physical;
    const misplaced = inputs.filter((input) => !isInPlace(input));
    const vacate = (physical: number) => {
      const life = files.holder(GENERAL_FILE, physical);
      if (life) files.evict(life);
      files.claimed |= 1 << physical;
    };
    for (const [, physical] of misplaced) vacate(physical);
    for (const [register, physical] of misplaced) files.copy(this.#lives.of(register), physical);
    for (const [, physical] of inputs) vacate(physical);
    if (result !== undefined) vacate(result);
    if (clobbers !== "all") clobbers.forEach(vacate);
    else
      for (const life of FILES.flatMap((file) => files.held(file)))
        if (life.lastRead > files.position) files.evict(life);
  }
}
