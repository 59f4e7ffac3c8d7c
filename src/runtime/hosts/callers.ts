import type { KernelCaller } from "./host.ts";
import { type WasmLink, wasmCaller } from "./wasm-caller.ts";
import { type X64Link, x64Caller } from "./x64-caller.ts";

/** Makes this thread's caller from what `linkThread` gave. It needs no compiler, so a worker starts without one. */
export function callerFor(given: unknown, mustStop: () => boolean): KernelCaller {
  const link = given as WasmLink | X64Link;
  return link.target === "x64" ? x64Caller(link) : wasmCaller(link, mustStop);
}
