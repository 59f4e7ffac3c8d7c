import type { Block, SpirvFunction, SpirvModule } from "../spirv/module.ts";

const ENDS = /^(Kill|TerminateInvocation)$/;
const DERIVES = /^(DPd|Fwidth|ImageQueryLod)|ImplicitLod$/;

/** What running some code may do. */
interface Summary {
  readonly ends: boolean;
  readonly derives: boolean;
  readonly derivesAfterEnd: boolean;
}

const followedBy = (first: Summary, second: Summary): Summary => ({
  ends: first.ends || second.ends,
  derives: first.derives || second.derives,
  derivesAfterEnd: first.derivesAfterEnd || second.derivesAfterEnd || (first.ends && second.derives),
});

/** The blocks that can run after one of `sources`, in an invocation or in its neighbours. */
function blocksAfter({ blocks }: SpirvFunction, sources: readonly Block[]): Set<Block> {
  // Some words of a switch are literals. One that happens to be a label only makes the answer cautious.
  const successors = ({ terminator }: Block) => terminator.operands.flatMap((label) => blocks.get(label) ?? []);
  const waysIn = new Map<Block, Block[]>([...blocks.values()].map((block) => [block, []]));
  for (const block of blocks.values()) for (const next of successors(block)) waysIn.get(next)?.push(block);
  // The neighbours part from a discard at the last branch before it.
  const forks = new Set(sources.filter(({ terminator }) => ENDS.test(terminator.name)));
  for (const block of forks)
    if (successors(block).length < 2) for (const before of waysIn.get(block) ?? []) forks.add(before);
  const after = new Set([...sources, ...forks].flatMap(successors));
  for (const block of after) for (const next of successors(block)) after.add(next);
  return after;
}

/** Whether a derivative may be taken after a neighbour has discarded. Calls must be known not to recurse. */
export function derivesAfterDiscard(module: SpirvModule, entry: number): boolean {
  const known = new Map<number, Summary>();
  const ofBlock = ({ body, terminator }: Block) =>
    [...body, terminator]
      .map(({ name, operands }) =>
        name === "FunctionCall"
          ? ofFunction(operands[0])
          : { ends: ENDS.test(name), derives: DERIVES.test(name), derivesAfterEnd: false },
      )
      .reduce(followedBy);
  function ofFunction(id: number): Summary {
    const summary = known.get(id) ?? summarize(module.function(id));
    known.set(id, summary);
    return summary;
  }
  function summarize(func: SpirvFunction): Summary {
    const parts = new Map([...func.blocks.values()].map((block) => [block, ofBlock(block)]));
    const ending = [...parts.keys()].filter((block) => parts.get(block)?.ends);
    const all = [...parts.values()];
    return {
      ends: ending.length > 0,
      derives: all.some(({ derives }) => derives),
      derivesAfterEnd:
        all.some(({ derivesAfterEnd }) => derivesAfterEnd) ||
        [...blocksAfter(func, ending)].some((block) => parts.get(block)?.derives),
    };
  }
  return ofFunction(entry).derivesAfterEnd;
}
