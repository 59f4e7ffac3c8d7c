import {
  type Exit,
  type Instruction,
  type Kernel,
  type Label,
  type Region,
  UNIFORM,
  type Value,
  type When,
} from "../../ir/nodes.ts";
import { isPureOp } from "../../ir/operations.ts";
import type { Local } from "./binary/code.ts";
import { poll } from "./binary/encode-module.ts";
import { drop, i32, returnValue, unreachable, v128 } from "./binary/instructions.ts";
import type { Target } from "./binary/steps.ts";
import { lowerEffect } from "./lower-effect.ts";
import { lowerValue } from "./lower-value.ts";
import type { Mask, Registers } from "./registers.ts";
import { Suspension } from "./suspension.ts";

/** How many turns of a shader's loops pass between two looks at the clock. */
const TURNS_BETWEEN_POLLS = 1 << 16;
/** Up to this many instructions run even when no lane needs them: a mispredicted branch costs more. */
const MAX_UNGUARDED_SIZE = 10;

interface OpenLabel {
  readonly end: Target;
  /** The lanes that have arrived so far, where that cannot be told from those that entered. */
  readonly arrived?: Mask;
}

/**
 * Lowers one kernel's control flow. Uniform branches are WebAssembly's own. In divergent ones the execution mask
 * shrinks as lanes leave; when it is empty, control moves on to the nearest place where lanes are waiting.
 */
export class ControlLowering {
  readonly #registers: Registers;
  readonly #suspension: Suspension;
  readonly #functionIndex: (callee: number) => number;
  readonly #root: Label;
  readonly #labels = new Map<Label, OpenLabel>();
  /** The ends of the divergent constructs round the current place. */
  readonly #waiting: Target[] = [];
  readonly #turnsLeft: Local<"i32">;

  constructor(kernel: Kernel, registers: Registers, functionIndex: (callee: number) => number) {
    this.#registers = registers;
    this.#suspension = new Suspension(this.#registers.code, kernel.root.body);
    this.#turnsLeft = this.#registers.code.variable("i32", i32.const(TURNS_BETWEEN_POLLS));
    this.#functionIndex = functionIndex;
    this.#root = kernel.root;
  }

  /** Writes the code. The size of the frame is known once the function has been finished. */
  lower(): { readonly frameBytes: number } {
    this.#region(this.#root.body);
    this.#registers.code.emit(unreachable);
    return this.#suspension;
  }

  #region({ instructions }: Region): void {
    this.#suspension.sequence(instructions, (from, to) => {
      for (let i = from; i < to; i++) {
        const item = instructions[i];
        if (item.kind === "value") this.#value(item);
        else if (item.kind === "exit") this.#exit(item);
        else if (item.kind === "when") this.#when(item, instructions, i + 1);
        else if (item.kind === "label") this.#label(item);
      }
    });
  }

  #value(value: Value): void {
    if (value.op === "barrier") this.#suspension.barrier(value);
    else if (value.mobility === "effect") lowerEffect(this.#registers, value, this.#functionIndex);
    else lowerValue(this.#registers, value);
  }

  #when(branch: When, siblings: readonly Instruction[], next: number): void {
    const registers = this.#registers;
    const { code, mask, allActive } = registers;
    const { condition, body } = branch;
    if (condition.rate === UNIFORM) {
      const holds = this.#suspension.enter(branch, registers.scalar(condition, registers.quads[0]));
      code.if(holds, () => this.#region(body), usualValue(condition));
      registers.allActive = allActive;
      return;
    }
    // A negation costs nothing here: the two masks trade places.
    const isNegated = condition.op === "not";
    const test = (quad: number) => registers.vector(isNegated ? condition.args[0] : condition, quad);
    const holding = (quad: number) => registers.masked(test(quad), quad);
    const failing = (quad: number) => v128.andNot(mask[quad].value, test(quad));
    const rest = registers.newMask(isNegated ? holding : failing);
    registers.setMask(mask, isNegated ? failing : holding);
    registers.allActive = false;
    const write = (end: Target) => this.#whileWaiting(end, () => this.#region(body));
    if (isHarmless(body.instructions, 0)) code.block(write);
    else code.if(this.#suspension.enter(branch, registers.anyActive()), write);
    registers.setMask(mask, (quad) => rest[quad].value);
    if (!isHarmless(siblings, next)) this.#moveOnIfNoneActive();
  }

  #whileWaiting(end: Target, write: () => void): void {
    this.#waiting.push(end);
    write();
    this.#waiting.pop();
  }

  #moveOnIfNoneActive(): void {
    // Nothing waits if the lanes that branched off can only loop for ever.
    const end = this.#waiting.at(-1);
    if (end) this.#registers.code.branchIf(i32.eqz(this.#registers.anyActive()), end);
  }

  #label(label: Label): void {
    const registers = this.#registers;
    const results = label.results.filter(({ live }) => live);
    if (label.form !== "serial") this.#labelForQuads(label, results);
    else {
      const { quads } = registers;
      for (const quad of quads) {
        registers.quads = [quad];
        this.#labelForQuads(label, results);
      }
      registers.quads = quads;
    }
    for (const result of results) registers.convert(result);
  }

  #labelForQuads(label: Label, results: readonly Value[]): void {
    const registers = this.#registers;
    const { code, mask, allActive } = registers;
    const { divergent, leaks } = label;
    const after = divergent ? registers.newMask((quad) => (leaks ? registers.splat(0) : mask[quad].value)) : undefined;
    // Lanes that never arrive must not hold stale bits: they may still be used as addresses.
    for (const result of divergent ? results : []) {
      for (const quad of registers.quads) code.set(registers.vectorLocal(result, quad), registers.splat(0));
    }
    code.block((end) => {
      this.#labels.set(label, { end, arrived: leaks ? after : undefined });
      const write = () => (label.repeats ? this.#loop(label) : this.#region(label.body));
      if (divergent) this.#whileWaiting(end, write);
      else write();
    });
    registers.allActive = allActive && !leaks;
    if (!after) return;
    registers.setMask(mask, (quad) => after[quad].value);
    if (leaks) this.#moveOnIfNoneActive();
  }

  #loop(label: Label): void {
    const registers = this.#registers;
    const { code } = registers;
    const carried = label.carried.filter(({ phi }) => phi.live);
    this.#move(carried.map(({ phi, initial }) => [phi, initial]));
    registers.allActive &&= !label.divergent && !label.leaks;
    code.loop((start) => {
      for (const { phi } of carried) registers.convert(phi);
      this.#region(label.body);
      if (label.body.ended) return;
      this.#move(carried.map(({ phi, next }) => [phi, next ?? phi]));
      if (label.form === "loop") {
        code.set(this.#turnsLeft, i32.sub(this.#turnsLeft.value, i32.const(1)));
        code.branchIf(this.#turnsLeft.value, start);
        code.emit(drop(poll()));
        code.set(this.#turnsLeft, i32.const(TURNS_BETWEEN_POLLS));
      }
      code.branch(start);
    });
  }

  #exit({ label, values }: Exit): void {
    const registers = this.#registers;
    const { code, mask } = registers;
    const open = this.#labels.get(label);
    if (!open) {
      code.emit(returnValue(registers.scalar(values[0], 0)));
      return;
    }
    const moves = label.results.map((result, i) => [result, values[i]] as const).filter(([{ live }]) => live);
    if (!label.divergent) {
      this.#move(moves);
      code.branch(open.end);
      return;
    }
    for (const [result, value] of moves) {
      for (const quad of registers.quads) {
        const local = registers.vectorLocal(result, quad);
        // Each lane arrives once, at a result that starts as zero.
        code.set(local, v128.or(local.value, registers.masked(registers.vector(value, quad), quad)));
      }
    }
    const { arrived } = open;
    if (arrived) registers.setMask(arrived, (quad) => v128.or(arrived[quad].value, mask[quad].value));
    code.branch(this.#waiting[this.#waiting.length - 1]);
  }

  /** Assigns phis all at once: one's new value may be another's old one. */
  #move(moves: readonly (readonly [phi: Value, value: Value])[]): void {
    const registers = this.#registers;
    const { code } = registers;
    const commits = moves.flatMap(([phi, value]) =>
      registers.quadsOf(phi).map((quad) => {
        if (registers.forms.computedAsScalar(phi)) {
          const held = code.variable("i32", registers.scalar(value, quad));
          return () => code.set(registers.scalarLocal(phi, quad), held.value);
        }
        const held = code.variable("v128", registers.vector(value, quad));
        return () => code.set(registers.vectorLocal(phi, quad), held.value);
      }),
    );
    for (const commit of commits) commit();
  }
}

function usualValue({ op, args }: Value): boolean | undefined {
  if (op === "rare") return false;
  return op === "not" && args[0].op === "rare" ? true : undefined;
}

/** Whether the code from `start` on is short, and does nothing at all when no lane is active. */
function isHarmless(instructions: readonly Instruction[], start: number): boolean {
  const last = instructions.at(-1);
  if (instructions.length - start > MAX_UNGUARDED_SIZE || last?.kind !== "exit" || !last.label.divergent) return false;
  return instructions.slice(start, -1).every((item) => item.kind === "value" && isPureOp(item.op));
}
