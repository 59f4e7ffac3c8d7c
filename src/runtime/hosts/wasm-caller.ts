import { type Entry, instantiate } from "../../jit/targets/wasm/binary/host.ts";
import type { KernelCaller } from "./host.ts";

export interface WasmLink {
  readonly target: "wasm";
  readonly memory: WebAssembly.Memory;
  readonly spills: number;
}

export interface WasmModule {
  readonly module: WebAssembly.Module;
  readonly tables: number;
}

const clock = () => (performance.now() * 1000) | 0;

export function wasmCaller({ memory, spills }: WasmLink, mustStop: () => boolean): KernelCaller<WasmModule> {
  const kernels = new WebAssembly.Table({ element: "anyfunc", initial: 1 });
  const entries: Entry[] = [() => 0];
  const imports = { memory, kernels, spills, clock, mustStop: () => Number(mustStop()) };
  return {
    add({ module, tables }) {
      const entry = instantiate(module, { ...imports, tables });
      kernels.grow(1, entry);
      entries.push(entry);
    },
    call: (index, a, b, c, d) => entries[index](a, b, c, d),
  };
}
