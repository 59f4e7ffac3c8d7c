import type { ScratchLayout } from "../kernels/scratch-layout.ts";
import type { Kernel } from "../shader/ir/mod.ts";
import type { Linker } from "./linker.ts";
import type { LoadedKernel } from "./threads/kernel-table.ts";

/** Shaders and signatures stand for themselves by their keys, and formats by their names. */
function abridge(_: string, value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  return "key" in value ? value.key : "channels" in value && "name" in value ? value.name : value;
}

/** The kernel that a generator makes of a state. The key is the whole state, so it cannot miss a field. */
export function kernelFor<State>(
  linker: Linker,
  generate: (state: State, scratch: ScratchLayout) => Kernel,
  state: State,
): LoadedKernel {
  return linker.kernel(generate.name + JSON.stringify(state, abridge), (scratch) => generate(state, scratch));
}
