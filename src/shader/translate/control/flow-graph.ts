import type { Block, SpirvFunction, SpirvModule } from "../../spirv/module.ts";
import { declaredBy, Edges, isLoopHeader } from "./edges.ts";

interface Node {
  readonly block: Block;
  /** Its place in the order. */
  readonly rank: number;
  dominator?: Node;
  readonly joins: Block[];
  /** The blocks that it dominates, itself included, are those numbered from `first` on, and there are `size`. */
  first: number;
  size: number;
  outermostLoop?: Block;
}

/**
 * How a function's graph of blocks becomes nested constructs. A header counts as leading straight to its merge block
 * and its continue target, so the code of a block encloses that of all the blocks that it dominates.
 */
export class FlowGraph {
  readonly edges: Edges;
  /** The blocks that can be reached, each before all that it can lead to. */
  readonly order: readonly Block[];
  readonly #nodes = new Map<Block, Node>();

  constructor(module: SpirvModule, func: SpirvFunction) {
    const edges = new Edges(module, func);
    const destinations = (labels: readonly number[]) => labels.map((label) => edges.destination(label));
    const sources = [...func.blocks.values()].filter((block) => !edges.isRelay(block));
    const targets = new Set(sources.flatMap((block) => destinations(edges.targetsOf(block))));
    const declared = (block: Block) => destinations(declaredBy(block)).filter((join) => targets.has(join));
    // With a header's merge block and continue target as its first successors, they come after its body in the order.
    const successors = (block: Block) => [...new Set([...declared(block), ...destinations(edges.targetsOf(block))])];
    this.edges = edges;
    this.order = reversePostorder(func.entry, successors);
    for (const [rank, block] of this.order.entries())
      this.#nodes.set(block, { block, rank, joins: [], first: 0, size: 1 });

    // Leaving out back edges changes no dominator of a reducible graph, so one pass finds them all.
    const joins = new Set(this.order.flatMap(declared));
    for (const node of this.#nodes.values()) {
      for (const next of successors(node.block).map((block) => this.#node(block))) {
        if (next.rank <= node.rank) continue;
        if (next.dominator) joins.add(next.block);
        next.dominator = meet(node, next.dominator ?? node);
      }
    }
    this.#arrangeTree(joins);
  }

  /**
   * A join is a block at which lanes wait for each other: a merge block, a continue target, or any other with several
   * ways in. These are the joins that a block immediately dominates, in order.
   */
  joinsOf(block: Block): readonly Block[] {
    return this.#node(block).joins;
  }

  /** The last block that dominates both. It takes as many steps as that lies above the first. */
  commonDominator(first: Block, second: Block): Block {
    const { first: number } = this.#node(second);
    let node = this.#node(first);
    while (node.dominator && (number < node.first || number >= node.first + node.size)) node = node.dominator;
    return node.block;
  }

  /** The header of the outermost loop round a block. A header is not counted as inside its own loop. */
  outermostLoop(block: Block): Block | undefined {
    return this.#node(block).outermostLoop;
  }

  #arrangeTree(joins: ReadonlySet<Block>): void {
    const nodes = [...this.#nodes.values()];
    for (const node of nodes.toReversed()) {
      if (!node.dominator) continue;
      node.first = node.dominator.size;
      node.dominator.size += node.size;
    }
    for (const node of nodes) {
      const { block, dominator } = node;
      if (!dominator) continue;
      node.first += dominator.first;
      if (joins.has(block)) dominator.joins.push(block);
      const entersLoop = isLoopHeader(dominator.block) && block.label !== declaredBy(dominator.block)[0];
      node.outermostLoop = dominator.outermostLoop ?? (entersLoop ? dominator.block : undefined);
    }
  }

  #node(block: Block): Node {
    const node = this.#nodes.get(block);
    if (!node) throw new Error(`the block %${block.label} cannot be reached`);
    return node;
  }
}

function meet(first: Node, second: Node): Node {
  let [a, b] = [first, second];
  while (a !== b) {
    if (a.rank > b.rank) a = a.dominator ?? b;
    else b = b.dominator ?? a;
  }
  return a;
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
