import type { Diagnostic } from "./diagnostic.ts";

type Details = Omit<Diagnostic, "severity" | "message">;

/** A failure with a message for the user, as opposed to a fault in Rastrum. */
export abstract class RastrumError extends Error {
  abstract readonly exitStatus: 2 | 3;
  readonly diagnostics: readonly Diagnostic[];

  constructor(problem: string | readonly Diagnostic[], details: Details = {}) {
    const diagnostics: readonly Diagnostic[] =
      typeof problem === "string" ? [{ severity: "error", message: problem, ...details }] : problem;
    super(diagnostics.map(({ message }) => message).join("\n"));
    this.diagnostics = diagnostics;
  }
}

/** The input is wrong. */
export class InputError extends RastrumError {
  override readonly name: string = "InputError";
  readonly exitStatus = 2;
}

/** The input is valid Vulkan, but needs something that Rastrum lacks. */
export class UnsupportedError extends InputError {
  override readonly name = "UnsupportedError";
}

/** A limit of size or time was hit, or the machine ran out of something. */
export class LimitError extends RastrumError {
  override readonly name = "LimitError";
  readonly exitStatus = 3;
}
