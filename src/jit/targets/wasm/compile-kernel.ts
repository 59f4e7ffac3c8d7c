import { type Kernel, walk } from "../../ir/nodes.ts";
import { encodeModule, POLL_FUNCTION } from "./binary/encode-module.ts";
import type { MemoryKind } from "./binary/host.ts";
import { spill } from "./binary/registers/spill.ts";
import { SpillArea } from "./binary/registers/spill-area.ts";
import { type Dialect, HOST_DIALECT } from "./dialect.ts";
import { estimateBytes } from "./estimate-bytes.ts";
import { Globals } from "./globals.ts";
import { ControlLowering } from "./lower-control.ts";
import { Registers } from "./registers.ts";

/** Planning the registers of a larger kernel would take longer than it saves. */
const LARGEST_PLANNED_BYTES = 400_000;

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
  readonly memory?: MemoryKind;
}

/** Turns a kernel, and the kernels that it calls, into a WebAssembly module. */
export function compileKernel(
  entry: Kernel,
  { name = "kernel", dialect = HOST_DIALECT, memory }: CompileOptions = {},
): CompiledKernel {
  const globals = new Globals();
  const area = dialect.needsSpills && !yieldsToOthers(entry) ? new SpillArea() : undefined;
  const functions: Uint8Array[] = [];
  const indices = new Map<Kernel, number>();
  let frameBytes = 0;

  function add(kernel: Kernel): number {
    const known = indices.get(kernel);
    if (known !== undefined) return known;
    const callees = kernel.callees.map(add);
    const isPlanned = estimateBytes(kernel) <= LARGEST_PLANNED_BYTES;
    const registers = new Registers(kernel, dialect, globals, isPlanned);
    const suspension = new ControlLowering(kernel, registers, (callee) => callees[callee]).lower();
    const body = registers.code.finish((steps) => (isPlanned ? spill(steps, dialect.vectorRegisters, area) : steps));
    frameBytes = Math.max(frameBytes, suspension.frameBytes);
    const index = POLL_FUNCTION + functions.push(body);
    indices.set(kernel, index);
    return index;
  }

  add(entry);
  return { bytes: encodeModule({ functions, name, memory, vectorGlobals: globals.initialValues }), frameBytes };
}

/** Whether other code can run on the thread, and overwrite the spill area, before the kernel has come to its end. */
function yieldsToOthers({ root, callees }: Kernel): boolean {
  let yields = false;
  walk(root.body, (item) => {
    yields ||= item.kind === "value" && (item.op === "barrier" || item.op === "callIndirect");
  });
  return yields || callees.some(yieldsToOthers);
}
