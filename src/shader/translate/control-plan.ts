import { type Instruction, idOperands } from "../spirv/instructions.ts";
import type { Block, SpirvFunction, SpirvModule } from "../spirv/module.ts";
import { malformed } from "../spirv/spirv-errors.ts";
import { scalarOf } from "../spirv/types.ts";

/** How a function's graph of blocks becomes nested constructs. */
export interface ControlPlan {
  /**
   * A join is a block at which lanes wait for each other: a merge block, a continue target, or any other with several
   * ways in. These are the joins that each block immediately dominates, each before all that it can lead to.
   */
  readonly joins: ReadonlyMap<Block, readonly Block[]>;
  /** The phis, and the ids that are used outside the block that defines them, unless that is the entry block. */
  readonly carried: ReadonlySet<number>;
}

export function blockAt({ blocks }: SpirvFunction, label: number): Block {
  return blocks.get(label) ?? malformed(`%${label} is not a block of this function`);
}

/** The literals of each target of an `OpSwitch`, leaving out those that go where the default does. */
export function switchCases(module: SpirvModule, { operands }: Instruction): Map<number, bigint[]> {
  const width = scalarOf(module.typeOf(operands[0])).bits === 64 ? 2 : 1;
  if ((operands.length - 2) % (width + 1) !== 0) malformed("a case of OpSwitch is incomplete");
  const cases = new Map<number, bigint[]>();
  for (let i = 2; i < operands.length; i += width + 1) {
    const literals = cases.get(operands[i + width]) ?? [];
    literals.push(BigInt(operands[i]) | (width === 2 ? BigInt(operands[i + 1]) << 32n : 0n));
    cases.set(operands[i + width], literals);
  }
  cases.delete(operands[1]);
  return cases;
}

/** Finds a function's joins, and the values that must outlive their blocks. */
export function planControl(module: SpirvModule, func: SpirvFunction): ControlPlan {
  const declaredBy = ({ merge }: Block) => merge?.operands.slice(0, merge.name === "LoopMerge" ? 2 : 1) ?? [];
  // With a header's merge block and continue target as its first successors, they come after its body in the order.
  const successors = (block: Block) =>
    [...new Set([...declaredBy(block), ...targetsOf(module, block.terminator)])].map((label) => blockAt(func, label));
  const order = reversePostorder(func.entry, successors);
  const rank = new Map(order.map((block, i) => [block, i]));
  const isJoin = new Set(order.flatMap(declaredBy));

  // Leaving out back edges changes no dominator of a reducible graph, so one pass finds them all.
  const dominators: number[] = [0];
  for (const [i, block] of order.entries()) {
    for (const successor of successors(block)) {
      const j = rank.get(successor) ?? 0;
      if (j <= i) continue;
      let [a, b] = [i, dominators[j] ?? i];
      if (dominators[j] !== undefined) isJoin.add(successor.label);
      while (a !== b) [a, b] = a > b ? [dominators[a], b] : [a, dominators[b]];
      dominators[j] = a;
    }
  }

  const joins = new Map<Block, Block[]>(order.map((block) => [block, []]));
  for (const [i, block] of order.entries()) {
    if (i > 0 && isJoin.has(block.label)) joins.get(order[dominators[i]])?.push(block);
  }
  return { joins, carried: carriedIds(order) };
}

function targetsOf(module: SpirvModule, terminator: Instruction): readonly number[] {
  const { name, operands } = terminator;
  if (name === "Switch") return [operands[1], ...switchCases(module, terminator).keys()];
  return name === "Branch" ? operands.slice(0, 1) : name === "BranchConditional" ? operands.slice(1, 3) : [];
}

function reversePostorder(entry: Block, successors: (block: Block) => Block[]): Block[] {
  const finished: Block[] = [];
  const seen = new Set([entry]);
  const stack = [{ block: entry, rest: successors(entry).reverse() }];
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const next = top.rest.pop();
    if (!next) {
      finished.push(top.block);
      stack.pop();
    } else if (!seen.has(next)) {
      seen.add(next);
      stack.push({ block: next, rest: successors(next).reverse() });
    }
  }
  return finished.reverse();
}

function carriedIds(order: readonly Block[]): Set<number> {
  const homes = new Map<number, number>();
  for (const { label, body } of order.slice(1)) for (const { id } of body) if (id) homes.set(id, label);
  const carried = new Set<number>();
  const use = (id: number, label: number) => {
    if ((homes.get(id) ?? label) !== label) carried.add(id);
  };
  for (const { label, phis, body, terminator } of order) {
    for (const instruction of [...body, terminator]) for (const id of idOperands(instruction)) use(id, label);
    for (const { id, operands } of phis) {
      carried.add(id);
      for (let i = 0; i < operands.length; i += 2) use(operands[i], operands[i + 1]);
    }
  }
  return carried;
}
