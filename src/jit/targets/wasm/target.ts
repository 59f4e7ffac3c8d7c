import { QUAD } from "../../ir/constants.ts";
import { type Kernel, walk } from "../../ir/nodes.ts";
import { estimateBytes } from "../../passes/estimate-bytes.ts";
import type { Target } from "../../target.ts";
import { encodeFunction } from "./binary/encode-function.ts";
import { encodeModule, FIRST_FUNCTION } from "./binary/encode-module.ts";
import type { MemoryKind } from "./binary/host.ts";
import { unreachable } from "./binary/instructions.ts";
import { spill } from "./binary/registers/spill.ts";
import { SpillArea } from "./binary/registers/spill-area.ts";
import { type Dialect, HOST_DIALECT } from "./dialect.ts";
import { Globals } from "./globals.ts";
import { WasmMachine } from "./machine.ts";

/** Planning the registers of a larger kernel would take longer than it saves. */
const LARGEST_PLANNED_BYTES = 400_000;

/** Its code is a module that exports the kernel as `run`. */
export function wasmTarget(memory: MemoryKind, dialect: Dialect = HOST_DIALECT): Target {
  return {
    key: `wasm ${dialect.name} ${memory}`,
    traits: { registerLanes: QUAD, prefetches: false },
    openModule(entry, name) {
      const globals = new Globals();
      const area = dialect.needsSpills && !callsOtherModules(entry) ? new SpillArea() : undefined;
      const functions: Uint8Array[] = [];
      return {
        addFunction(kernel, write) {
          const stepsOf = (isPlanned: boolean) => {
            const machine = new WasmMachine(dialect, globals, isPlanned);
            write(machine);
            machine.code.emit(unreachable);
            return machine.code.finish();
          };
          const isSmall = estimateBytes(kernel) <= LARGEST_PLANNED_BYTES;
          const planned = isSmall ? spill(stepsOf(true), dialect.vectorRegisters, area) : undefined;
          const body = encodeFunction(planned ?? stepsOf(false));
          return FIRST_FUNCTION + functions.push(body) - 1;
        },
        finish: () => encodeModule({ functions, name, memory, vectorGlobals: globals.initialValues }),
      };
    },
  };
}

/** They would overwrite the spill area. */
function callsOtherModules({ root, callees }: Kernel): boolean {
  let calls = false;
  walk(root.body, (item) => {
    calls ||= item.kind === "value" && item.op === "callIndirect";
  });
  return calls || callees.some(callsOtherModules);
}
