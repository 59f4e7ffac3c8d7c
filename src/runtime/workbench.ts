import type { Kernel } from "../jit/ir/nodes.ts";
import { compileKernel } from "../jit/target.ts";
import { wasmCaller } from "./hosts/wasm-caller.ts";
import { wasmHost } from "./hosts/wasm-host.ts";

export type KernelFunction = (a: number, b: number, c: number, d: number) => number;

/** Runs small kernels that end by themselves and have no tables, on this thread, in a memory of their own. */
export class Workbench {
  /** The kernels may use the memory from here on. */
  start = 0;
  readonly #host = wasmHost(false);
  readonly #caller = wasmCaller(
    this.#host.linkThread((bytes) => {
      this.start = bytes;
      return 0;
    }),
    () => false,
  );
  #count = 0;

  load(kernel: Kernel, name: string): KernelFunction {
    const index = ++this.#count;
    this.#caller.add(this.#host.load(compileKernel(kernel, this.#host.target, name).code, 0));
    return (a, b, c, d) => this.#caller.call(index, a, b, c, d);
  }

  /** The memory, with at least so many bytes. Asking again may end this view. */
  reserve(bytes: number): Uint8Array {
    this.#host.memory.growTo(bytes);
    return new Uint8Array(this.#host.memory.buffer);
  }
}
