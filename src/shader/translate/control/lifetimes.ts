import { type Instruction, idOperands } from "../../spirv/instructions.ts";
import type { Block, SpirvModule } from "../../spirv/module.ts";
import { isLoopHeader } from "./edges.ts";
import type { FlowGraph } from "./flow-graph.ts";

interface Life {
  readonly definition: Instruction;
  readonly definedIn: Block;
  /** The last block that dominates every use. */
  home?: Block;
  /** For a variable: the block in which its first use replaces all of it. */
  overwrittenIn?: Block;
}

/** Whether an instruction gives a pointer into what its first operand points at. */
export const derivesPointer = ({ name }: Instruction): boolean => name.endsWith("AccessChain") || name === "CopyObject";

/**
 * For each block, the variables, phis and values whose cells are made just before it. Every exit from a construct
 * carries the cells from outside that are set inside. With all of them made at the top, the code for a `switch` would
 * grow with the square of its cases.
 *
 * A value needs no cells where its block encloses its uses. `staysAtTop` names variables whose start is costly, or whose
 * uses cannot be followed.
 */
export function planLifetimes(
  module: SpirvModule,
  graph: FlowGraph,
  staysAtTop: (variable: number) => boolean,
): Map<Block, Instruction[]> {
  const lives = findUses(graph);
  const starts = new Map<Block, Instruction[]>(graph.order.map((block) => [block, []]));
  for (const { definition, definedIn, home, overwrittenIn } of lives) {
    if (!home) continue;
    if (definition.name === "Variable") {
      // It keeps its contents from one turn of a loop to the next, unless no turn can tell.
      const outside = overwrittenIn === home ? home : (graph.outermostLoop(home) ?? home);
      starts.get(staysAtTop(definition.id) ? graph.order[0] : outside)?.push(definition);
    } else if (definition.name === "Phi" || home !== definedIn || isLoopHeader(home)) {
      if (module.type(definition.type).kind !== "void") starts.get(home)?.push(definition);
    }
  }
  return starts;
}

function findUses(graph: FlowGraph): Iterable<Life> {
  const lives = new Map<number, Life>();
  const variables = new Map<number, Life | undefined>();
  for (const block of graph.order) {
    for (const definition of [...block.phis, ...block.body].filter(({ type }) => type)) {
      const life = { definition, definedIn: block };
      lives.set(definition.id, life);
      if (definition.name === "Variable") variables.set(definition.id, life);
      else if (derivesPointer(definition)) variables.set(definition.id, variables.get(definition.operands[0]));
    }
  }

  const reach = (life: Life | undefined, block: Block) => {
    if (life) life.home = graph.commonDominator(life.home ?? block, block);
  };
  const use = (id: number, block: Block) => {
    const life = lives.get(id);
    reach(variables.get(id), block);
    if (!life || life.definition.name === "Variable") return;
    if (block === life.definedIn && life.definition.name !== "Phi") return;
    reach(life, life.definedIn);
    reach(life, block);
  };
  for (const block of graph.order) {
    for (const instruction of [...block.body, block.terminator]) {
      const stored = instruction.name === "Store" ? lives.get(instruction.operands[0]) : undefined;
      if (stored && !stored.home) stored.overwrittenIn = block;
      for (const id of idOperands(instruction)) use(id, block);
    }
    for (const label of graph.edges.targetsOf(block)) {
      const { to, values } = graph.edges.edge(block, label);
      for (const { id } of to.phis) use(id, block);
      for (const id of values) use(id, block);
    }
  }
  return lives.values();
}
