import type { Kernel } from "./ir/nodes.ts";
import type { Machine } from "./machine.ts";
import { flatten } from "./passes/pipeline.ts";
import { split } from "./split/split.ts";

/** Collects the functions of a kernel and of its callees. */
export interface ModuleWriter {
  /** Has `write` write one, and gives the number by which later ones call it. The last is the module's entry. */
  addFunction(kernel: Kernel, write: <R, Target>(machine: Machine<R, Target>) => void): number;
  finish(): Uint8Array<ArrayBuffer>;
}

/** What a kernel may shape itself to, for speed. None of it may show in a result. */
export interface Traits {
  /** How many lanes the widest register holds. A kernel may have any number, but gains little from fewer. */
  readonly registerLanes: number;
  /** Whether `prefetch` does anything. */
  readonly prefetches: boolean;
}

/** A kind of code. All give the same bits. */
export interface Target {
  /** Stands for all that its code depends on, beside the kernel. */
  readonly key: string;
  readonly traits: Traits;
  /** `name` is what profilers call the module. */
  openModule(entry: Kernel, name: string): ModuleWriter;
}

export interface CompiledKernel {
  readonly code: Uint8Array<ArrayBuffer>;
  /** The words that must lie at the address which the code is given when it is loaded. */
  readonly tables: Int32Array;
  /** The size of the frame that its barriers, or its callees', need. */
  readonly frameBytes: number;
}

/** A cache line. Each table starts on one, and so does each frame. */
const ALIGNMENT = 64;
const aligned = (bytes: number) => Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;

/** Turns a kernel, and the kernels that it calls, into code. */
export function compileKernel(entry: Kernel, target: Target, name = "kernel"): CompiledKernel {
  const module = target.openModule(entry, name);
  const numbers = new Map<Kernel, number>();
  const placed: { table: Int32Array; offset: number }[] = [];
  let [tableBytes, frameBytes] = [0, 0];

  function place(table: Int32Array): number {
    const offset = tableBytes;
    placed.push({ table, offset });
    tableBytes += aligned(table.byteLength);
    return offset;
  }

  function add(kernel: Kernel): number {
    const known = numbers.get(kernel);
    if (known !== undefined) return known;
    const links = { callees: kernel.callees.map(add), tables: kernel.tables.map(place) };
    const flat = flatten(kernel);
    frameBytes = Math.max(frameBytes, aligned(flat.frameBytes));
    const number = module.addFunction(kernel, (machine) => split(flat, machine, links));
    numbers.set(kernel, number);
    return number;
  }

  add(entry);
  const tables = new Int32Array(tableBytes / 4);
  for (const { table, offset } of placed) tables.set(table, offset / 4);
  return { code: module.finish(), tables, frameBytes };
}
