import type { ParsedShader } from "../create-shader.ts";
import type { ResourceEnvironment } from "../environment.ts";
import type { Handlers } from "./operation.ts";
import type { Placer } from "./storage/variables.ts";

/** What an extension adds to SPIR-V, for one translation: variables that lie in places of its own, and instructions. */
export interface Dialect extends Placer {
  readonly handlers?: Handlers;
}

/** Makes a dialect before the shader's control flow begins, so that every lane runs what it writes. */
export type DialectFactory = (shader: ParsedShader, resources: ResourceEnvironment) => Dialect;
