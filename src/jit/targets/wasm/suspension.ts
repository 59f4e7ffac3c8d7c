import type { Instruction, Region } from "../../ir/nodes.ts";
import type { Code, I32, Local } from "./binary/code.ts";
import { PARAMETER_COUNT } from "./binary/encode-function.ts";
import type { FunctionBuilder } from "./binary/function-builder.ts";
import { i32, returnValue, v128 } from "./binary/instructions.ts";

const SLOT_BYTES = 16;

/**
 * Makes a kernel with barriers resumable. At a barrier it saves its live variables in a frame and returns. On the next
 * call it walks from the top to that barrier, skipping all code on the way, and loads them again.
 */
export class Suspension {
  /** Known once the function is finished. */
  frameBytes = 0;
  readonly #code: FunctionBuilder;
  readonly #frame: I32;
  /** The number of the barrier that is being walked to; 0 while running. */
  readonly #goal: Local<"i32">;
  /** For each instruction with barriers in it, the number of its last. They count from 1, in order. */
  readonly #lastBarrier = new Map<Instruction, number>();

  constructor(code: FunctionBuilder, body: Region) {
    this.#code = code;
    this.#frame = code.parameters[PARAMETER_COUNT - 1].value;
    this.#goal = code.variable("i32", this.#number(body, 0) > 0 ? i32.load(this.#frame) : i32.const(0));
  }

  /** Widens a branch's condition, so that the walk enters it if the goal is inside. */
  enter(branch: Instruction, condition: I32): I32 {
    return this.#lastBarrier.has(branch) ? i32.or(condition, this.#goal.value) : condition;
  }

  /** Writes a region's instructions so that the walk skips those before the goal. */
  sequence(instructions: readonly Instruction[], write: (from: number, to: number) => void): void {
    let start = 0;
    instructions.forEach((instruction, index) => {
      const last = this.#lastBarrier.get(instruction);
      if (last === undefined) return;
      this.#code.if(i32.eqz(this.#goal.value), () => write(start, index));
      this.#code.if(i32.leU(this.#goal.value, i32.const(last)), () => write(index, index + 1));
      start = index + 1;
    });
    write(start, instructions.length);
  }

  barrier(instruction: Instruction): void {
    const code = this.#code;
    const frame = this.#frame;
    let saved: readonly Local[] = [];
    code.if(i32.eqz(this.#goal.value), () => {
      code.defer((live) => {
        saved = live;
        this.frameBytes = Math.max(this.frameBytes, (live.length + 1) * SLOT_BYTES);
        return live.map((local, i) => save(local, frame, (i + 1) * SLOT_BYTES));
      });
      code.emit(i32.store(frame, i32.const(this.#lastBarrier.get(instruction) ?? 0)));
      code.emit(returnValue(i32.const(1)));
    });
    code.defer(() => saved.map((local, i) => restore(local, frame, (i + 1) * SLOT_BYTES)));
    code.set(this.#goal, i32.const(0));
  }

  #number(region: Region, before: number): number {
    let count = before;
    for (const item of region.instructions) {
      const previous = count;
      if (item.kind === "when" || item.kind === "label") count = this.#number(item.body, count);
      else if (item.kind === "value" && item.op === "barrier") count++;
      if (count > previous) this.#lastBarrier.set(item, count);
    }
    return count;
  }
}

const isVector = (local: Local): local is Local<"v128"> => local.type === "v128";

function save(local: Local, frame: I32, offset: number): Code {
  return isVector(local) ? v128.store(frame, local.value, offset) : i32.store(frame, local.value as I32, offset);
}

function restore(local: Local, frame: I32, offset: number): Code {
  return local.assignment((isVector(local) ? v128.load : i32.load)(frame, offset));
}
