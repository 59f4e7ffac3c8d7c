// The log that instrumented shaders write and the host reads.
import { defineRecord } from "../../jit/build/record.ts";
import type { Shader } from "../shader.ts";

export const IDENTITY_WORDS = 8;
export const MAX_ENTRY_WORDS = 1024;

/** One for a command buffer. Its entries follow it, with room for one more past the capacity. */
export const LogRecord = defineRecord({ usedBytes: "int", capacity: "int", invocations: "int" });

/** One for each stage of a command. */
export const LogSourceRecord = defineRecord({
  log: "int",
  number: "int",
  /** How many entries it was asked to write, and how many of them it may. */
  count: "int",
  limit: "int",
  /** An invocation is logged if its identity has the `wanted` bits wherever `mask` has ones. */
  wanted: ["int", IDENTITY_WORDS],
  mask: ["int", IDENTITY_WORDS],
  /** Memory of an instrument's own. */
  own: "int",
});

/** Its words follow it. */
export const LogEntryRecord = defineRecord({
  identity: ["int", IDENTITY_WORDS],
  source: "int",
  shader: "int",
  invocation: "int",
  kind: "int",
  offset: "int",
  length: "int",
});

/** What can be logged. */
export const ENTRY_KINDS = ["print", "input", "output", "step", "turn", "sample", "finding"] as const;
export type EntryKind = (typeof ENTRY_KINDS)[number];

/** Tells apart the shaders of a ray tracing pipeline, which share a source. */
export const shaderTag = ({ key }: Shader): number =>
  [...key].reduce((sum, c) => (sum * 31 + c.charCodeAt(0)) >>> 0, 0);
