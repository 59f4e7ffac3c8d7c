import type { Int } from "../../../jit/build/mod.ts";
import { unsupported } from "../../spirv/spirv-errors.ts";

/** A leaf that is not one lane value: a 64-bit number, a pointer or a handle. */
export abstract class Compound {
  /** The part of it that is known only when the shader runs. */
  abstract get words(): readonly Int[];

  abstract withWords(words: readonly Int[]): Compound;

  /** Whether only its words tell it from `other`, so that one variable can hold either. */
  resembles(other: Compound): boolean {
    return other === this;
  }

  requireResemblance(other: Compound): void {
    if (!this.resembles(other))
      unsupported("choosing between different images, samplers or local variables at run time");
  }
}
