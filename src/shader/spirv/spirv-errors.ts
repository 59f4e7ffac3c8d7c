import type { Span } from "../../base/diagnostic.ts";
import { InputError, LimitError, UnsupportedError } from "../../base/errors.ts";
import { amend } from "../../base/problems.ts";

/** Refuses a module that breaks a rule of SPIR-V or of Vulkan's use of it. */
export function malformed(problem: string): never {
  throw new InputError(`invalid SPIR-V: ${problem}`);
}

/** Refuses a valid module that needs something which Rastrum lacks. */
export function unsupported(feature: string): never {
  throw new UnsupportedError(`${feature} is not supported`);
}

/** Refuses a module once a count is past its limit. */
export function checkLimit(what: string, count: number, limit: number): void {
  if (count > limit) throw new LimitError(`${what} is more than the limit of ${limit}`);
}

/** Runs `work`, giving what it refuses the shader's name and place, and a note of where the work had got to. */
export function blamingShader<T>(
  shader: { readonly name: string; readonly at?: Span },
  work: () => T,
  progress?: () => string | undefined,
): T {
  try {
    return work();
  } catch (error) {
    const reached = progress?.();
    throw amend(error, (diagnostic) => ({
      ...diagnostic,
      message: `shader "${shader.name}": ${diagnostic.message}`,
      at: shader.at,
      notes: reached ? [{ message: reached }] : diagnostic.notes,
    }));
  }
}
