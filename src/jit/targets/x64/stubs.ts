// The functions that the host calls, in the System V convention.
import { Assembler, type Encodable } from "./assembly/assembler.ts";
import { GENERAL, VECTOR } from "./assembly/forms.ts";
import {
  ARGUMENTS,
  FRAME,
  FRAMES_BYTES,
  type InstructionSet,
  MEMORY,
  OWN,
  R8,
  R9,
  R12,
  R13,
  RAX,
  RBX,
  RCX,
  RDI,
  RDX,
  SHARED,
  THREAD,
} from "./convention.ts";

function assembled(instructions: readonly Encodable[]): Uint8Array {
  const out = new Assembler();
  for (const instruction of instructions) out.emit(instruction);
  return out.bytes;
}

const move = (result: number, from: number): Encodable => ({ form: GENERAL.mov, result, inputs: [from] });
const KEPT = [RBX, FRAME, R12, R13, THREAD, MEMORY];

/** `(a, b, c, d, index, thread)` calls the kernel at an index, which must be there. */
export const entryStub = (): Uint8Array =>
  assembled([
    ...KEPT.map((register) => ({ form: GENERAL.push, inputs: [register] })),
    // The caller may have left anything in the upper halves.
    ...[...ARGUMENTS, R8].map((register) => move(register, register)),
    { form: GENERAL.mov64, result: THREAD, inputs: [R9] },
    { form: GENERAL.mov64, result: MEMORY, inputs: [{ base: THREAD, displacement: OWN.memory }] },
    { form: GENERAL.lea64, result: FRAME, inputs: [{ base: THREAD, displacement: FRAMES_BYTES }] },
    { form: GENERAL.callIndirect, inputs: [{ base: MEMORY, index: R8, scale: 3, displacement: SHARED.kernels }] },
    { form: VECTOR.zeroUpper },
    ...KEPT.map((result) => ({ form: GENERAL.pop, result })).reverse(),
    { form: GENERAL.ret },
  ]);

/** `(leaf, _, _, _, _, words)` writes the four words of `cpuid`. Any processor runs it. */
export const cpuidStub = (): Uint8Array =>
  assembled([
    { form: GENERAL.push, inputs: [RBX] },
    move(RAX, RDI),
    { form: GENERAL.movImmediate, result: RCX, immediate: 0 },
    { form: GENERAL.cpuid },
    ...[RAX, RBX, RCX, RDX].map((word, i) => ({
      form: GENERAL.store32,
      inputs: [{ base: R9, displacement: 4 * i }, word],
    })),
    { form: GENERAL.pop, result: RBX },
    { form: GENERAL.ret },
  ]);

/** Gives a bit for each kind of register that the system saves when it switches threads. */
export const xgetbvStub = (): Uint8Array =>
  assembled([
    { form: GENERAL.movImmediate, result: RCX, immediate: 0 },
    { form: GENERAL.xgetbv },
    { form: GENERAL.ret },
  ]);

/** A kernel that squares the floats of the first vector in memory. */
export function selfTestKernel(instructionSet: InstructionSet): Uint8Array {
  const [length, start] = [instructionSet === "avx512" ? 64 : 32, { base: MEMORY, displacement: 0 }];
  return assembled([
    { form: VECTOR.movups, length, result: 0, inputs: [start] },
    { form: VECTOR.mulps, length, result: 0, inputs: [0, 0] },
    { form: VECTOR.store, length, inputs: [start, 0] },
    { form: GENERAL.ret },
  ]);
}
