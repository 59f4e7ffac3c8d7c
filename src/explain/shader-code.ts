// What a note needs to know of a shader's code.

import type { Span } from "../base/diagnostic.ts";
import type { Scene } from "../scene/scene.ts";
import { type CompileOptions, compileShader } from "../shader/compile-shader.ts";
import { positionOf } from "../shader/debug/positions.ts";
import { findUsage, type Usage } from "../shader/reflect/usage.ts";
import type { DescriptorSlot, Shader } from "../shader/shader.ts";
import type { Instruction } from "../shader/spirv/instructions.ts";
import type { GlobalVariable, SpirvModule } from "../shader/spirv/module.ts";
import { readModule } from "../shader/spirv/read-module.ts";
import { stageOfModel } from "../vulkan/stages.ts";
import type { Finding } from "./finding.ts";

interface Code {
  readonly module: SpirvModule;
  readonly usage: Usage;
}

const known = new WeakMap<Shader, Code>();

function codeOf(shader: Shader): Code {
  let code = known.get(shader);
  if (!code) {
    const module = readModule(shader.words, shader.specialization);
    const entry = module.entryPoints.find(
      ({ name, model }) => name === shader.entryPoint && stageOfModel(model) === shader.stage,
    );
    code = { module, usage: findUsage(module, entry ?? module.entryPoints[0]) };
    known.set(shader, code);
  }
  return code;
}

/** Whether the code reads a member, by its number, of a descriptor's block or else of the push constants. */
export function readsMember(shader: Shader, slot: DescriptorSlot | undefined, member: number): boolean {
  const { usage } = codeOf(shader);
  const isBlock = ({ type, decorations }: GlobalVariable) =>
    slot
      ? type.storage !== "PushConstant" &&
        (decorations.get("DescriptorSet") ?? 0) === slot.set &&
        decorations.get("Binding") === slot.binding
      : type.storage === "PushConstant";
  return usage.variables.some(
    (each) => isBlock(each) && (each.type.pointee.kind === "array" || usage.usesMember(each, member)),
  );
}

/** Whether it has a vector times a matrix, and never the reverse. In HLSL's SPIR-V that is how it should be. */
export function multipliesBackwards(shader: Shader): boolean {
  const { module, usage } = codeOf(shader);
  const has = (wanted: string) => usage.instructions.some(({ name }) => name === wanted);
  return !module.hasRowVectors && has("VectorTimesMatrix") && !has("MatrixTimesVector");
}

/** The place of a shader, standing in for that of an instruction. A render compiles without lines, so `pinpoint` finds it later. */
interface RoughPlace extends Span {
  readonly shader: Shader;
  pick(code: Code): Instruction | undefined;
}

const roughly = (shader: Shader, pick: RoughPlace["pick"]): RoughPlace | undefined =>
  shader.at && { ...shader.at, shader, pick };

/** The last line that writes the output at a location, or else the position. */
export const outputLine = (shader: Shader, location?: number): Span | undefined =>
  roughly(shader, ({ module, usage }) => {
    const isWanted = (pointer: number): boolean => {
      const variable = module.variables.get(pointer);
      if (variable) return variable.type.storage === "Output" && variable.decorations.get("Location") === location;
      const chain = module.definitions.get(pointer);
      return chain?.name.endsWith("AccessChain") === true && isWanted(chain.operands[0]);
    };
    const stores = usage.instructions.filter(({ name, operands }) => name === "Store" && isWanted(operands[0]));
    // Of the built-ins, only the position has four components.
    const isPosition = ({ operands }: Instruction) => {
      const type = module.typeOf(operands[1]);
      return type.kind === "vector" && type.length === 4;
    };
    return (location === undefined && stores.findLast(isPosition)) || stores.at(-1);
  });

/** The first line with an instruction of such a name. */
export const firstLine = (shader: Shader, instruction: RegExp): Span | undefined =>
  roughly(shader, ({ usage }) => usage.instructions.find(({ name }) => instruction.test(name)));

/** Moves the places in shaders to their lines, by compiling those shaders again. One in bare SPIR-V stays where it is. */
export async function pinpoint(
  findings: readonly Finding[],
  scene: Scene,
  options: CompileOptions,
): Promise<Finding[]> {
  const withLines = new Map<Shader, Shader>();
  const exact = new Map<Span | undefined, Span | undefined>();
  for (const at of findings.flatMap(({ at, notes = [] }) => [at, ...notes.map((note) => note.at)])) {
    const { shader, pick } = (at ?? {}) as Partial<RoughPlace>;
    const source = shader && scene.shaders.get(shader.name);
    if (!source || !pick) continue;
    const compile = async () => {
      const { words, origin } = await compileShader(source, { ...options, positions: true });
      return { ...shader, words, origin };
    };
    const again = withLines.get(shader) ?? (await compile());
    withLines.set(shader, again);
    const instruction = pick(codeOf(again));
    exact.set(at, instruction && positionOf(again, instruction.offset)?.at);
  }
  const move = <T extends { readonly at?: Span }>(each: T): T => ({ ...each, at: exact.get(each.at) ?? each.at });
  return findings.map((each) => ({ ...move(each), notes: each.notes?.map(move) }));
}
