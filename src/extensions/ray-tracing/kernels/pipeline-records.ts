import { defineRecord } from "../../../jit/build/record.ts";
import { QUAD } from "../../../jit/ir/constants.ts";

/** The shader binding tables that rays and calls index, in the order of `LaunchRecord.tables`. */
export const TABLES = ["miss", "hit", "callable"] as const;
export type Table = (typeof TABLES)[number];

/** What can go wrong while rays are traced. Each sets its bit in `LaunchRecord.faults`, and the work goes on. */
const FAULTS = [...TABLES, "recursion", "callableDepth"] as const;
export type Fault = (typeof FAULTS)[number];
export const faultBit = (fault: Fault): number => 1 << FAULTS.indexOf(fault);

/** One `traceRays`. A job is a tile of its invocations. */
export const LaunchRecord = defineRecord({
  descriptors: "int",
  pushConstants: "int",
  size: ["int", 3],
  tileSize: ["int", 2],
  tileCount: ["int", 2],
  /** The address of a `GroupRecord`. */
  raygen: "int",
  tables: ["int", TABLES.length],
  tableLengths: ["int", TABLES.length],
  maxRecursionDepth: "int",
  traceKernel: "int",
  /** Each shader on the stack of calls has this much memory. */
  frameBytes: "int",
  faults: "int",
});

/** A shader group. Shaders are indices of kernels; 0 for none. */
export const GroupRecord = defineRecord({
  /** The closest-hit shader, or the only one. */
  main: "int",
  anyHit: "int",
  intersection: "int",
  data: "int",
  dataBytes: "int",
});

/** At the start of each thread's scratch memory. */
export const ThreadRecord = defineRecord({
  launch: "int",
  /** Of shaders. It may start as anything. */
  calls: "int",
  launchId: ["int", 3 * QUAD],
});

/** How deep a call is: in rays, and in callable shaders. */
export const DepthRecord = defineRecord({ rays: "int", callables: "int" });
