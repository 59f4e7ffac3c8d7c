import type { ParsedShader } from "../../shader/create-shader.ts";
import { type Instruction, idOperands } from "../../shader/spirv/instructions.ts";
import type { Block, SpirvFunction } from "../../shader/spirv/module.ts";
import { Edges } from "../../shader/translate/control/edges.ts";
import { SUBGROUP_SCOPE } from "../../vulkan/spirv/grammar.ts";

/**
 * The instructions that may run between the same two barriers as a write to workgroup memory. No other load of it can
 * race, and most shaders fill it, wait, and then only read. Barriers in the functions that `main` calls are passed over.
 */
export function besideSharedWrites({ module, entryPoint }: ParsedShader): ReadonlySet<Instruction> {
  const main = module.function(entryPoint.function);
  const edges = new Edges(module, main);
  const isBarrier = ({ name, operands }: Instruction) =>
    name === "ControlBarrier" && module.integer(operands[0]) < SUBGROUP_SCOPE;
  const isShared = (id: number) => {
    const type = module.types.get(module.definitions.get(id)?.type ?? 0);
    return type?.kind === "pointer" && type.storage === "Workgroup";
  };
  const writes = (each: Instruction) =>
    /^(Store|CopyMemory|Atomic|ExtInst)/.test(each.name) && idOperands(each).some(isShared);
  const bodyOf = ({ blocks }: SpirvFunction) => [...blocks.values()].flatMap(({ body }) => body);

  /** All that can run from a place on, up to the next barriers. A set's iterator visits what is added on the way. */
  const interval = (start: Block, first: number) => {
    const [found, blocks] = [new Set<Instruction>(), new Set<Block>()];
    const follow = (block: Block, from: number) => {
      for (const instruction of block.body.slice(from)) {
        if (isBarrier(instruction)) return;
        found.add(instruction);
      }
      for (const label of edges.targetsOf(block)) blocks.add(edges.block(label));
    };
    follow(start, first);
    for (const block of blocks) follow(block, 0);
    for (const { name, operands } of found) {
      if (name === "FunctionCall")
        for (const instruction of bodyOf(module.function(operands[0]))) found.add(instruction);
    }
    return [...found];
  };
  const afterBarriers = [...main.blocks.values()].flatMap((block) =>
    block.body.flatMap((instruction, i) => (isBarrier(instruction) ? [interval(block, i + 1)] : [])),
  );
  return new Set([interval(main.entry, 0), ...afterBarriers].filter((each) => each.some(writes)).flat());
}
