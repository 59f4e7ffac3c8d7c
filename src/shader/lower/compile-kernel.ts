import { encodeModule, POLL_FUNCTION } from "../../wasm/encode-module.ts";
import type { Kernel } from "../ir/nodes.ts";
import { type Dialect, HOST_DIALECT } from "./dialect.ts";
import { Globals } from "./globals.ts";
import { ControlLowering } from "./lower-control.ts";
import { inferRates } from "./rates.ts";
import { Registers } from "./registers.ts";

export interface CompiledKernel {
  /** A module that exports the kernel as `run`. */
  readonly bytes: Uint8Array<ArrayBuffer>;
  /** The size of the frame that its barriers, or its callees', need. */
  readonly frameBytes: number;
}

export interface CompileOptions {
  /** What profilers call it. */
  readonly name?: string;
  readonly dialect?: Dialect;
}

/** Turns a kernel, and the kernels that it calls, into a WebAssembly module. */
export function compileKernel(
  entry: Kernel,
  { name = "kernel", dialect = HOST_DIALECT }: CompileOptions = {},
): CompiledKernel {
  const globals = new Globals();
  const functions: Uint8Array[] = [];
  const indices = new Map<Kernel, number>();
  let frameBytes = 0;

  function add(kernel: Kernel): number {
    const known = indices.get(kernel);
    if (known !== undefined) return known;
    const callees = kernel.callees.map(add);
    inferRates(kernel);
    const lowered = new ControlLowering(
      kernel,
      new Registers(kernel, globals, dialect),
      (callee) => callees[callee],
    ).lower();
    frameBytes = Math.max(frameBytes, lowered.frameBytes);
    const index = POLL_FUNCTION + functions.push(lowered.body);
    indices.set(kernel, index);
    return index;
  }

  add(entry);
  return { bytes: encodeModule({ functions, name, vectorGlobals: globals.initialValues }), frameBytes };
}
