import type { KernelCaller } from "./host.ts";
import { type WasmLink, wasmCaller } from "./wasm-caller.ts";

/** Makes this thread's caller from what `linkThread` gave. It needs no compiler, so a worker starts without one. */
export function callerFor(link: unknown, mustStop: () => boolean): KernelCaller {
  return wasmCaller(link as WasmLink, mustStop);
}
