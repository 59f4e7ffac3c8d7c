import { block, type Int, quadByQuad } from "../../jit/build/mod.ts";
import { parsedShader } from "../create-shader.ts";
import { instrumentsOf } from "../debug/instrument.ts";
import type { ShaderEnvironment, ShaderResult } from "../environment.ts";
import { type InterfaceLeaf, interfaceLeaves, isArrayed, wordPlaces } from "../reflect/interface-leaves.ts";
import type { Shader } from "../shader.ts";
import type { Instruction } from "../spirv/instructions.ts";
import type { GlobalVariable } from "../spirv/module.ts";
import { blamingShader, malformed } from "../spirv/spirv-errors.ts";
import type { DialectFactory } from "./dialect.ts";
import { inline } from "./inliner.ts";
import { Invocation } from "./invocation.ts";
import type { Handlers } from "./operation.ts";
import { outputWords } from "./storage/stage-interface.ts";

/** Writes a shader's code, with every call inlined, into the kernel that is being defined. */
export function translate(
  shader: Shader,
  given: ShaderEnvironment,
  factories: readonly DialectFactory[] = [],
): ShaderResult {
  let reached: Instruction | undefined;
  const reach = (instruction: Instruction) => {
    reached = instruction;
  };
  const progress = () => reached && `while translating ${reached.id ? `%${reached.id} = ` : ""}Op${reached.name}`;

  function write(): ShaderResult {
    const parsed = parsedShader(shader);
    const { module, entryPoint } = parsed;
    const main = module.function(entryPoint.function);
    if (main.parameters.length > 0) malformed("an entry point cannot have parameters");
    const observers = instrumentsOf(shader).map((each) => each.observe({ shader, parsed, environment: given }));
    const environment = observers.reduce((inner, each) => each.wrap?.(inner) ?? inner, given);
    const dialects = factories.map((make) => make(parsed, environment));
    const handlers: Handlers = Object.assign({}, ...dialects.map((dialect) => dialect.handlers));
    const invocation = new Invocation(shader, parsed, environment, dialects);
    const run = () =>
      block((end) => {
        invocation.end = end;
        for (const each of observers) each.begin?.(invocation);
        inline({ invocation, handlers, observers, plans: new Map(), reach, depth: 0 }, main, []);
      });
    // Quads that run side by side may be of the same pixels.
    if ([...shader.reflection.modes.keys()].some((mode) => mode.includes("Interlock"))) quadByQuad(run);
    else run();
    for (const each of observers) each.end?.(invocation);
    return resultOf(shader, invocation);
  }
  return blamingShader(shader, write, progress);
}

/** What a shader's outputs hold at this point of its code. */
export function resultOf(shader: Shader, invocation: Invocation): ShaderResult {
  const outputs = new Map(parsedShader(shader).usage.interface.flatMap((variable) => wordsOf(invocation, variable)));
  return {
    output: (location, component, index = 0) => outputs.get(keyOf({ location, component }, index)),
    builtIn: (builtIn, index) =>
      shader.reflection.builtInOutputs.has(builtIn) ? outputs.get(keyOf({ builtIn, index }, 0)) : undefined,
    discarded: invocation.discarded.get(),
  };
}

function keyOf(place: InterfaceLeaf["place"], blendSource: number): string {
  return "builtIn" in place ? `${place.builtIn} ${place.index}` : `${place.location} ${place.component} ${blendSource}`;
}

function wordsOf({ variables, stage }: Invocation, variable: GlobalVariable): [key: string, word: Int][] {
  const { storage } = variable.type;
  if (storage !== "Output" || variables.isPlaced(variable.id) || isArrayed(stage, variable)) return [];
  const value = variables.contents(variable);
  return interfaceLeaves(variable).flatMap((leaf, i) => {
    const words = outputWords(leaf, value[i]);
    return wordPlaces(leaf).map((place, j): [string, Int] => [keyOf(place, leaf.index), words[j]]);
  });
}
