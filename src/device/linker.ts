import type { Origin } from "../commands/command-buffer.ts";
import type { Addressable, Subresource } from "../commands/resources.ts";
import type { Heap } from "../runtime/heap.ts";
import type { KernelGenerator, LoadedKernel } from "../runtime/kernel-table.ts";
import type { Shader } from "../shader/shader.ts";
import type { DialectFactory } from "../shader/translate/dialect.ts";
import type { Format } from "../vulkan/formats.ts";

/** One stage of a linked command buffer. It can be run any number of times. */
export type Step = () => void;

/**
 * What turning operations into steps needs. Linking does once what does not depend on the contents of memory:
 * it generates kernels, and writes the records that they read.
 */
export interface Linker {
  /** What is allocated while linking lasts as long as the linked command buffer. */
  readonly heap: Heap;
  /** Those of the program's extensions. */
  readonly dialects: readonly DialectFactory[];
  /** The `AddressRecord`s of the program, and their number. */
  readonly addressTable: { readonly address: number; readonly size: number };
  addressOf(place: Addressable): number;
  /** Where the texels of a compressed image lie in a plain format, when it is taken as `format`. */
  plainOf(subresource: Subresource, format: Format): Subresource;
  /** Gives the address of a `LogSourceRecord` for instrumented shaders of the command that is being linked. */
  openLog(origin: Origin, shaders: readonly Shader[]): number;
  /** What a generator makes of a state. */
  kernel<State>(generator: KernelGenerator<State>, state: NoInfer<State>): LoadedKernel;
  /** For a step: calls `kernel(scratch, argument, index, thread)` for every index below `count`, on all threads. */
  parallel(kernel: LoadedKernel, argument: number, count: number): void;
}
