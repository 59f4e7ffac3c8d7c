import type { Span } from "../base/diagnostic.ts";
import type { SingleStage } from "../vulkan/synchronization.ts";
import type { BufferRange, ImageView } from "./resources.ts";

/** An access to a buffer, in the words that a barrier has for it. */
export interface BufferUse {
  readonly range: BufferRange;
  readonly stage: SingleStage;
  readonly access: string;
}

/** One side of a barrier, as the scene names its stages and accesses. */
export interface BarrierScope {
  readonly stages: readonly string[];
  readonly accesses: readonly string[];
}

/** Some levels and layers of one aspect. */
export type ImageRange = Omit<ImageView, "viewType">;

export interface Barrier {
  readonly source: BarrierScope;
  readonly destination: BarrierScope;
  /** Absent for all of memory. */
  readonly target?: BufferRange | ImageRange;
}

/** What one command orders. No result depends on it, so it is no operation, and only the sanitizer reads it. */
export interface Dependency {
  readonly at: Span;
  /** It orders the operations before the first of these indices with those from the second on. */
  readonly between: readonly [number, number];
  readonly barriers: readonly Barrier[];
}
