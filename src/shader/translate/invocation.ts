import {
  type Bool,
  ballot,
  bool,
  int,
  isActive,
  rarely,
  type Scope,
  tracedSize,
  variable,
  when,
} from "../../jit/build/mod.ts";
import type { ParsedShader } from "../create-shader.ts";
import type { ShaderEnvironment } from "../environment.ts";
import type { Reflection, Shader, Stage } from "../shader.ts";
import type { SpirvModule } from "../spirv/module.ts";
import { checkLimit, malformed } from "../spirv/spirv-errors.ts";
import { isShared } from "../spirv/types.ts";
import type { Placer } from "./storage/variables.ts";
import { Variables } from "./storage/variables.ts";
import type { Cell } from "./values/cell.ts";
import type { Leaf } from "./values/leaves.ts";

const MAX_OPERATIONS = 1_000_000;
const MAX_HELPER_TURNS = 1024;
const WHOLE_QUAD = 0b1111;

/** What all the code of one translated shader shares. */
export class Invocation {
  readonly module: SpirvModule;
  readonly environment: ShaderEnvironment;
  readonly variables: Variables;
  /** Killed, terminated or demoted. */
  readonly discarded = variable(bool(false));
  readonly stage: Stage;
  readonly #reflection: Reflection;

  /** Ends the invocation, once its code has begun. */
  end?: Scope;
  /** Makes the cells that take values to other blocks and out of calls, for an instrument that follows them. */
  carrier?: (initial: Leaf) => Cell;
  /** Counts the scalars that were only moved about, from minus the size of the kernel before the shader. */
  #moved = -tracedSize();

  constructor(shader: Shader, parsed: ParsedShader, environment: ShaderEnvironment, placers: readonly Placer[]) {
    this.module = parsed.module;
    this.environment = environment;
    this.stage = shader.stage;
    this.#reflection = shader.reflection;

    this.variables = new Variables(
      parsed,
      shader.reflection,
      {
        environment,
        slots: shader.reflection.inputs,
        isHelper: () => this.isHelper(),
      },
      placers,
    );
  }

  isHelper(): Bool {
    return this.environment.isHelper?.().or(this.discarded.get()) ?? bool(false);
  }

  /** Discards the active lanes. Those that stay on as helpers come back from here; a quad that needs none ends. */
  discard(): void {
    this.discarded.set(bool(true));
    if (!this.#reflection.keepsHelpers) this.end?.exit();
    else this.end?.exitIf(ballot(isActive().or(this.environment.isHelper?.() ?? false)).eq(WHOLE_QUAD));
  }

  /**
   * Call it before a loop, and what it gives at the start of each turn. A discard may be what guards a loop from running
   * for ever, so helpers leave a long one. For an unrolled loop this folds away.
   */
  watchHelpers(): () => void {
    if (!this.#reflection.keepsHelpers) return () => {};
    const turns = variable(int(0));
    return () => {
      turns.update((count) => count.add(1));
      when(rarely(turns.get().gtUnsigned(MAX_HELPER_TURNS)), () => this.end?.exitIf(this.discarded.get()));
    };
  }

  /** Whether a store to a storage class takes effect: a helper invocation changes nothing but its own variables. */
  mayWrite(storage: string): Bool {
    return isShared(storage) ? this.isHelper().not() : bool(true);
  }

  requireStage(stage: Stage, what: string): void {
    if (this.stage !== stage) malformed(`${what} is allowed only in a ${stage} shader`);
  }

  /** For what compares an invocation with its neighbours in a 2×2 quad. */
  requireQuads(what: string): void {
    const { modes } = this.#reflection;
    if (!modes.has("DerivativeGroupQuadsNV") && !modes.has("DerivativeGroupLinearNV"))
      this.requireStage("fragment", what);
  }

  /** Accounts for work, so that a small module cannot ask for an endless translation. */
  spend(scalars: number): void {
    this.#moved += scalars;
    checkLimit("the number of scalar operations after inlining", tracedSize() + this.#moved, MAX_OPERATIONS);
  }
}
