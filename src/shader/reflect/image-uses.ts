import { floatFromBits } from "../../vulkan/spirv/float-bits.ts";
import { enumerantName } from "../../vulkan/spirv/grammar.ts";
import type { DescriptorUse, ImageUse } from "../shader.ts";
import { type Instruction, imageOperandPositions } from "../spirv/instructions.ts";
import type { GlobalVariable, SpirvModule } from "../spirv/module.ts";
import { leafCount, scalarOf } from "../spirv/types.ts";

/** The descriptors that a value, or what a pointer points at, comes from. */
type Origin = Partial<Pick<ImageUse, "image" | "sampler">>;

const ACCESS = /^Image(Sparse)?(Sample\w+|(Dref)?Gather|Fetch|Read|Write)$/;

/** The numbers of an offset that is a constant. */
function constantOffsets(module: SpirvModule, id: number | undefined): number[] {
  return module.constants.get(id ?? 0)?.bits.map((bits) => Number(BigInt.asIntN(32, bits))) ?? [];
}

function describeAccess(module: SpirvModule, { name, operands }: Instruction): Omit<ImageUse, "image"> {
  const writes = name === "ImageWrite";
  const positions = imageOperandPositions(operands, writes || /Dref|Gather/.test(name) ? 3 : 2);
  const offset = positions.ConstOffset ?? positions.Offset ?? positions.ConstOffsets ?? positions.Offsets;
  return {
    instruction: name,
    offsets: offset === undefined ? undefined : constantOffsets(module, operands[offset]),
    components: writes ? leafCount(module.typeOf(operands[2])) : undefined,
  };
}

/**
 * Each distinct access to an image, with the sampler that it goes through. A function is followed once for each list
 * of descriptors that it is given, so that an image is paired only with the samplers that it really meets.
 */
export function imageUses(module: SpirvModule, entry: number, descriptors: readonly GlobalVariable[]): ImageUse[] {
  const globals = new Map<number, Origin>();
  for (const [slot, { id, type }] of descriptors.entries()) {
    if (type.storage === "UniformConstant") globals.set(id, { image: { slot }, sampler: { slot } });
  }
  const uses = new Map<string, ImageUse>();
  const note = (use: ImageUse) => uses.set(JSON.stringify(use), use);
  const followed = new Set<string>();

  const follow = (id: number, given: readonly (Origin | undefined)[]) => {
    const call = JSON.stringify([id, given]);
    if (followed.has(call)) return;
    followed.add(call);
    const { parameters, blocks } = module.function(id);
    const locals = new Map(parameters.map((parameter, i) => [parameter.id, given[i]]));
    const originOf = (value: number) => locals.get(value) ?? globals.get(value);
    for (const instruction of [...blocks.values()].flatMap(({ body }) => body)) {
      const { name, operands } = instruction;
      if (name === "FunctionCall") follow(operands[0], operands.slice(1).map(originOf));
      const origin = originOf(operands[0]);
      if (!origin?.image) continue;
      const { image, sampler } = origin;
      if (/^(Load|CopyObject|Image)$/.test(name)) locals.set(instruction.id, origin);
      else if (name === "SampledImage") locals.set(instruction.id, { image, sampler: originOf(operands[1])?.sampler });
      else if (/^(InBounds)?AccessChain$/.test(name)) {
        const index = operands.length === 2 ? module.constants.get(operands[1])?.bits[0] : undefined;
        const element: DescriptorUse = { slot: image.slot, element: index === undefined ? undefined : Number(index) };
        locals.set(instruction.id, { image: element, sampler: element });
      } else if (name === "ImageTexelPointer") note({ image, instruction: name });
      else if (ACCESS.test(name)) {
        note({
          image,
          sampler: /Sample|Gather/.test(name) ? sampler : undefined,
          ...describeAccess(module, instruction),
        });
      }
    }
  };
  if (globals.size > 0) follow(entry, []);
  return [...uses.values()];
}

/** The components of the offsets at which inputs are interpolated, where they are constants. */
export function interpolationOffsets(module: SpirvModule, instructions: readonly Instruction[]): number[][] {
  return instructions.flatMap(({ name, operands }) => {
    if (name !== "ExtInst" || enumerantName("GLSL.std.450", operands[1]) !== "InterpolateAtOffset") return [];
    const offset = module.constants.get(operands[3]);
    return offset ? [offset.bits.map((bits) => floatFromBits(bits, scalarOf(offset.type).bits))] : [];
  });
}
