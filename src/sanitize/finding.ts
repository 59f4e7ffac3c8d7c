import type { Diagnostic } from "../base/diagnostic.ts";
import type { FindingKind } from "../report/report.ts";

/** One mistake, however often it was made. The diagnostic is of the first time. */
export interface Finding extends Omit<Diagnostic, "severity"> {
  readonly kind: FindingKind;
  /** Equal for the same mistake in another frame or another turn of a `repeat`. */
  readonly identity: string;
  readonly count: number;
  /** Absent for a mistake of a command. */
  readonly invocation?: string;
}

export const MEMORY_HELP =
  "on a GPU, memory does not start as zeros: give it contents, or fill, clear or store it first";
