import { QUAD, STOPPED } from "../../ir/constants.ts";
import type { Target } from "../../target.ts";
import { Assembler, Mark } from "./assembly/assembler.ts";
import { ConstantPool } from "./assembly/constant-pool.ts";
import { CONDITION, GENERAL } from "./assembly/forms.ts";
import { FAULT, FRAME, type InstructionSet, LEAST_FRAME_BYTES, OWN, RAX, THREAD, TRAILER_BYTES } from "./convention.ts";
import { REGISTER_QUADS, X64Machine } from "./machine.ts";
import { type Allocated, allocate, type Branch } from "./registers/allocate.ts";
import { Frame } from "./registers/frame.ts";

/** Its code is constants, functions and a trailer, and runs at any address that starts a cache line. */
export function x64Target(instructionSet: InstructionSet): Target {
  return {
    key: `x64 ${instructionSet}`,
    traits: { registerLanes: QUAD * REGISTER_QUADS[instructionSet], prefetches: true },
    openModule() {
      const [assembler, pool] = [new Assembler(), new ConstantPool()];
      const tables = pool.add([0]);
      let entry = 0;
      return {
        addFunction({ lanes }, write) {
          const machine = new X64Machine(lanes, { instructionSet, tables });
          write(machine);
          const frame = new Frame(pool, instructionSet);
          const steps = allocate(machine.code, frame, instructionSet);
          entry = assembler.position;
          assemble(assembler, steps, Math.max(frame.bytes, LEAST_FRAME_BYTES));
          return entry;
        },
        finish() {
          const [constants, code] = [pool.bytes, assembler.bytes];
          const module = new Uint8Array(constants.length + code.length + TRAILER_BYTES);
          module.set(constants);
          module.set(code, constants.length);
          const trailer = new DataView(module.buffer, module.length - TRAILER_BYTES);
          trailer.setUint32(0, constants.length + entry, true);
          trailer.setUint32(4, constants.length + tables.displacement, true);
          return module;
        },
      };
    },
  };
}

function assemble(out: Assembler, steps: readonly Allocated[], frameBytes: number): void {
  const moveFrame = (immediate: number) => out.emit({ form: GENERAL.addImmediate64, result: FRAME, immediate });
  const leave = () => {
    moveFrame(frameBytes);
    out.emit({ form: GENERAL.ret });
  };
  const take = ({ mark, moves }: Branch, next?: Allocated) => {
    for (const move of moves) out.emit(move);
    if (next !== mark) out.jump(mark);
  };
  const framesFull = new Mark();
  moveFrame(-frameBytes);
  out.emit({ form: GENERAL.cmp64, inputs: [FRAME, THREAD] });
  out.jump(framesFull, CONDITION.less);

  // A conditional jump whose registers have to move goes by way of code that moves them.
  const detours = new Map<Mark, Branch>();
  steps.forEach((step, i) => {
    if (step instanceof Mark) out.bind(step);
    else if ("form" in step) {
      if (step.form === GENERAL.ret) leave();
      else out.emit(step);
    } else if (step.condition === undefined) take(step, steps[i + 1]);
    else {
      const mark = step.moves.length === 0 ? step.mark : new Mark();
      if (mark !== step.mark) detours.set(mark, step);
      out.jump(mark, step.condition);
    }
  });
  for (const [mark, branch] of detours) {
    out.bind(mark);
    take(branch);
  }

  out.bind(framesFull);
  out.emit({ form: GENERAL.movImmediate, result: RAX, immediate: FAULT.framesFull });
  out.emit({ form: GENERAL.store32, inputs: [{ base: THREAD, displacement: OWN.fault }, RAX] });
  out.emit({ form: GENERAL.movImmediate, result: RAX, immediate: STOPPED });
  leave();
}
