import { LimitError } from "../../base/errors.ts";
import { MAX_PAGES, type MemoryKind, PAGE_BYTES, SPILL_BYTES } from "../../jit/targets/wasm/binary/host.ts";
import { wasmTarget } from "../../jit/targets/wasm/target.ts";
import type { Host } from "./host.ts";
import type { WasmLink, WasmModule } from "./wasm-caller.ts";

const MIN_GROWTH_PAGES = 256;

/** Deno checks bounds in code. Pages that are never touched cost nothing, except on Windows, which sets them aside. */
const PREFERS_WHOLE = "Deno" in globalThis && process.platform !== "win32";

function createMemory(isShared: boolean): [WebAssembly.Memory, MemoryKind] {
  if (!isShared) return [new WebAssembly.Memory({ initial: 0 }), "private"];
  const withPages = (initial: number) => new WebAssembly.Memory({ initial, maximum: MAX_PAGES, shared: true });
  try {
    if (PREFERS_WHOLE) return [withPages(MAX_PAGES), "whole"];
  } catch {
    // The system does not overcommit.
  }
  try {
    return [withPages(MIN_GROWTH_PAGES), "growing"];
  } catch {
    throw new LimitError("the system refuses the 4 GiB of addresses that the device's memory takes", {
      help: "raise ulimit -v; only the pages that a scene uses take room",
    });
  }
}

/** Memory that is not shared serves one thread, and holds no more than it is asked for. */
export function wasmHost(isShared = true): Host<WasmModule, WasmLink> {
  const [memory, kind] = createMemory(isShared);
  return {
    name: "wasm",
    target: wasmTarget(kind),
    memory: {
      get buffer() {
        return memory.buffer;
      },
      growTo(bytes) {
        const pages = memory.buffer.byteLength / PAGE_BYTES;
        const missing = Math.ceil(bytes / PAGE_BYTES) - pages;
        if (missing > 0)
          memory.grow(Math.max(missing, isShared ? Math.min(MIN_GROWTH_PAGES, MAX_PAGES - 1 - pages) : 0));
      },
    },
    linkThread: (reserve) => ({ target: "wasm", memory, spills: reserve(SPILL_BYTES) }),
    load: (code, tables) => ({ module: new WebAssembly.Module(code), tables }),
  };
}
