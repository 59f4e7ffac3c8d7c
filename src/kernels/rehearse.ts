import { bool, defineKernel, type Int, load, QUAD } from "../jit/build/mod.ts";
import { ScratchLayout } from "../runtime/scratch-layout.ts";
import type { MemoryRange, ShaderEnvironment } from "../shader/environment.ts";
import { isArrayed } from "../shader/reflect/interface-leaves.ts";
import type { Shader } from "../shader/shader.ts";
import type { GlobalVariable } from "../shader/spirv/module.ts";
import type { Dialect } from "../shader/translate/dialect.ts";
import { MemoryPointer } from "../shader/translate/storage/memory-pointer.ts";
import { type BoundShader, resourceEnvironment, runShader } from "./run-shader.ts";

/** The dialect of a stage, for code that never runs. Whatever it needs an address for is in `memory`. */
export type Rehearsal = (shader: Shader, memory: MemoryRange) => Dialect | undefined;

/** Translates a shader that is in no pipeline, only to find what the translator would refuse. */
export function rehearse(bound: BoundShader, rehearsal?: Rehearsal): void {
  const { shader, signature } = bound;
  defineKernel(QUAD, (scratch) => {
    const unknown = (): Int => load.word(scratch);
    const memory = { address: scratch, size: unknown(), constant: false };
    const privateMemory = new ScratchLayout().perLane(scratch);
    const environment: ShaderEnvironment = {
      ...resourceEnvironment({ signature, table: scratch, pushConstants: scratch, privateMemory }),
      input: unknown,
      builtIn: unknown,
      workgroupMemory: () => scratch,
      isHelper: () => bool(false),
    };
    const own = rehearsal?.(shader, memory);
    const inMemory = (variable: GlobalVariable) =>
      isArrayed(shader.stage, variable) ? MemoryPointer.to(memory, { explicit: false }) : undefined;
    runShader(bound, environment, {
      ...own,
      place: (variable, all) => own?.place?.(variable, all) ?? inMemory(variable),
    });
  });
}
