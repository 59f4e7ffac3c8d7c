import { SUBGROUP_SCOPE } from "../../vulkan/spirv/grammar.ts";
import { type Instruction, idOperands } from "../spirv/instructions.ts";
import type { Block, SpirvModule } from "../spirv/module.ts";

/**
 * Whether invocations may see in which order they reach `shared` memory. They cannot if, from one barrier to the next,
 * each variable is either only read, or written by one store. Any other use of one counts against it.
 */
export function sharesInOrder(module: SpirvModule, entry: number): boolean {
  const { blocks, entry: first } = module.function(entry);
  const isBarrier = ({ name, operands }: Instruction) =>
    name === "ControlBarrier" && module.integer(operands[0]) < SUBGROUP_SCOPE;
  const roots = new Map<number, number>();
  for (const { id, type } of module.variables.values()) if (type.storage === "Workgroup") roots.set(id, id);
  if (roots.size === 0) return false;

  const accesses = new Map<Instruction, number>();
  for (const { id, blocks: own } of calledFrom(module, entry)) {
    for (const instruction of [...own.values()].flatMap(({ phis, body }) => [...phis, ...body])) {
      const root = roots.get(instruction.operands[0]);
      if (root !== undefined && id === entry && /^(InBounds)?AccessChain$/.test(instruction.name))
        roots.set(instruction.id, root);
      else if (root !== undefined && id === entry && /^(Load|Store)$/.test(instruction.name))
        accesses.set(instruction, root);
      else if ([...idOperands(instruction)].some((operand) => roots.has(operand))) return true;
    }
  }

  /** All that can run from a place on, until the next barrier. */
  function stretchFrom(start: Block, from: number): Set<Instruction> {
    const [found, reached] = [new Set<Instruction>(), new Set<Block>()];
    const visit = ({ body, terminator }: Block, at: number) => {
      for (const instruction of body.slice(at)) {
        if (isBarrier(instruction)) return;
        if (accesses.has(instruction)) found.add(instruction);
      }
      // Some words of a switch are literals. One that happens to be a label only makes the answer cautious.
      for (const next of terminator.operands.flatMap((label) => blocks.get(label) ?? [])) reached.add(next);
    };
    visit(start, from);
    for (const block of reached) visit(block, 0);
    return found;
  }

  function collides(stretch: ReadonlySet<Instruction>): boolean {
    const users = new Map<number | undefined, string>();
    return [...stretch].some((access) => {
      const earlier = users.get(accesses.get(access));
      users.set(accesses.get(access), access.name);
      return earlier !== undefined && (earlier === "Store" || access.name === "Store");
    });
  }

  const followsCollision = (block: Block) =>
    block.body.some((instruction, i) => isBarrier(instruction) && collides(stretchFrom(block, i + 1)));
  return collides(stretchFrom(first, 0)) || [...blocks.values()].some(followsCollision);
}

/** The function itself comes first. */
function calledFrom(module: SpirvModule, entry: number) {
  const functions = new Set([module.function(entry)]);
  for (const { blocks } of functions)
    for (const { body } of blocks.values())
      for (const { name, operands } of body) if (name === "FunctionCall") functions.add(module.function(operands[0]));
  return functions;
}
