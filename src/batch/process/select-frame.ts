import { InputError } from "../../base/errors.ts";
import type { Program } from "../../commands/program.ts";
import type { Subject } from "../batch-job.ts";

/** A program that ends with the subject's frame, if it names one, and whose outputs are as that frame leaves them. */
export function selectFrame(program: Program, { frame, independentFrames }: Subject): Program {
  if (frame === undefined) return program;
  if (!(Number.isInteger(frame) && frame >= 0 && frame < program.frames)) {
    throw new InputError(`there is no frame ${frame}: the scene has frames 0 to ${program.frames - 1}`);
  }
  const first = independentFrames ? frame : 0;
  return {
    ...program,
    frames: frame - first + 1,
    record: (index) => program.record(first + index),
    outputs: program.outputs.map(({ fileName, source, at }) => ({
      fileName: () => fileName(frame),
      everyFrame: false,
      source,
      at,
    })),
    expectations: frame === program.frames - 1 ? program.expectations : [],
    get checkpoints() {
      return program.checkpoints;
    },
  };
}
