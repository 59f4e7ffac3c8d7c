import { type Bool, bool, type Scope, tracedSize, variable } from "../../jit/build/mod.ts";
import type { ParsedShader } from "../create-shader.ts";
import type { ShaderEnvironment } from "../environment.ts";
import type { Shader, Stage } from "../shader.ts";
import type { SpirvModule } from "../spirv/module.ts";
import { checkLimit, malformed } from "../spirv/spirv-errors.ts";
import { isShared } from "../spirv/types.ts";
import type { Placer } from "./storage/variables.ts";
import { Variables } from "./storage/variables.ts";

const MAX_OPERATIONS = 1_000_000;

/** What all the code of one translated shader shares. */
export class Invocation {
  readonly module: SpirvModule;
  readonly environment: ShaderEnvironment;
  readonly variables: Variables;
  /** Killed, terminated or demoted. */
  readonly discarded = variable(bool(false));
  readonly stage: Stage;

  /** Ends the invocation, once its code has begun. */
  end?: Scope;
  /** Counts the scalars that were only moved about, from minus the size of the kernel before the shader. */
  #moved = -tracedSize();

  constructor(shader: Shader, parsed: ParsedShader, environment: ShaderEnvironment, placers: readonly Placer[]) {
    this.module = parsed.module;
    this.environment = environment;
    this.stage = shader.stage;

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

  /** Whether a store to a storage class takes effect: a helper invocation changes nothing but its own variables. */
  mayWrite(storage: string): Bool {
    return isShared(storage) ? this.isHelper().not() : bool(true);
  }

  requireStage(stage: Stage, what: string): void {
    if (this.stage !== stage) malformed(`${what} is allowed only in a ${stage} shader`);
  }

  /** Accounts for work, so that a small module cannot ask for an endless translation. */
  spend(scalars: number): void {
    this.#moved += scalars;
    checkLimit("the number of scalar operations after inlining", tracedSize() + this.#moved, MAX_OPERATIONS);
  }
}
