import type { Span } from "../../base/diagnostic.ts";
import type { Barrier, BarrierScope, Dependency } from "../../commands/barriers.ts";
import type { Operation } from "../../commands/command-buffer.ts";
import type { Allocation } from "../../commands/resources.ts";
import { orderedStages, singleStages } from "../../vulkan/synchronization.ts";
import type { Finding } from "../finding.ts";
import type { Access } from "./accesses.ts";
import { contains, memoryOf, nameOf, overlaps, type Stretch, stretchesOf } from "./stretches.ts";

/** Of one allocation. Older ones are forgotten, so that a long frame takes no quadratic time. */
const MOST_REMEMBERED = 256;

/** An access, and the operation that makes it. */
export interface Made {
  readonly access: Access;
  readonly operation: Operation;
  /** Its place in the frame's list as that is packed, and with every draw an operation of its own. */
  readonly position: number;
  readonly index: number;
  /** Accesses of one group are ordered without a barrier, as those of a pass to its attachments are. */
  readonly group?: number;
}

/** Two accesses to the same memory that nothing orders. */
export interface Hazard {
  readonly earlier: Made;
  readonly later: Made;
  /** The last barrier between them, which falls short. */
  readonly barrier?: Span;
}

/** An access, and what the barriers since have done for it. */
interface Past extends Made {
  /** The stages that wait for it. */
  readonly precedes: Set<string>;
  /** Whether a barrier has flushed what it wrote, and who can then see that. */
  isAvailable: boolean;
  readonly visibleTo: Map<string, Scope>;
  barrier?: Span;
}

const isTest = (stage: string) => stage.endsWith("fragment_tests");

/** One side of a barrier. An access mask that is left out stands for every access. */
class Scope {
  readonly key: string;
  readonly ordered: ReadonlySet<string>;
  readonly #stages: readonly string[];
  readonly #accesses: readonly string[];

  constructor({ stages, accesses }: BarrierScope, side: "source" | "destination") {
    this.key = `${stages} ${accesses}`;
    const ordered = orderedStages(stages, side);
    // Which of the two tests touches the attachment depends on the shader, so either name will do.
    if (singleStages(stages).some(isTest)) ordered.add("late_fragment_tests");
    this.ordered = ordered;
    this.#stages = accesses.length > 0 ? singleStages(stages) : [...ordered];
    this.#accesses = accesses.map((name) => name.replace(/_(sampled|storage)/, ""));
  }

  has({ stage, mask, use }: Access): boolean {
    const names = [
      mask,
      use === "read" ? "memory_read" : "memory_write",
      mask === "uniform_read" ? "shader_read" : mask,
    ];
    return (
      this.#stages.some((each) => each === stage || (isTest(each) && isTest(stage))) &&
      (this.#accesses.length === 0 || names.some((name) => this.#accesses.includes(name)))
    );
  }
}

function isOrdered(past: Past, { access, group, operation }: Made): boolean {
  if (past.operation === operation || (group !== undefined && past.group === group)) return true;
  if (past.access.use === access.use && access.use !== "write") return true;
  if (!past.precedes.has(access.stage)) return false;
  if (past.access.use === "read") return true;
  return access.use === "read" ? [...past.visibleTo.values()].some((scope) => scope.has(access)) : past.isAvailable;
}

/** Follows the accesses and the barriers of one frame in their order, by the rules of Vulkan's memory model. */
export class HazardTracker {
  readonly #past = new Map<Allocation, Past[]>();

  /** Takes in an access, and gives what it is not ordered after. */
  access(made: Made): Hazard[] {
    const { access } = made;
    const past = this.#past.get(memoryOf(access)) ?? [];
    const unordered = past.filter((each) => overlaps(each.access, access) && !isOrdered(each, made));
    // Whatever would clash with one that is replaced clashes with this one too.
    const isReplaced = ({ access: old, precedes }: Past) => {
      const isAlike = old.use === access.use && old.stage === access.stage;
      if (!contains(access, old)) return false;
      return access.use === "read" ? isAlike : !access.by || (isAlike && precedes.has(access.stage));
    };
    const kept = past.filter((each) => !isReplaced(each)).slice(-MOST_REMEMBERED);
    kept.push({ ...made, precedes: new Set(), isAvailable: false, visibleTo: new Map() });
    this.#past.set(memoryOf(access), kept);
    return unordered.reverse().map((earlier) => ({ earlier, later: made, barrier: earlier.barrier }));
  }

  depend({ at, between: [since], barriers }: Dependency): void {
    const all = [...this.#past.values()].flat().filter(({ position }) => position < since);
    // The barriers of one command do not chain, so all are judged before any takes effect.
    const effects = barriers.flatMap((barrier) => effectsOf(barrier, all));
    for (const effect of effects) effect();
    for (const past of all) past.barrier = at;
  }

  /** Drops the accesses to a stretch, which something else has ordered before all that follows. */
  forget(stretch: Stretch): void {
    const past = this.#past.get(memoryOf(stretch)) ?? [];
    this.#past.set(
      memoryOf(stretch),
      past.filter(({ access }) => !overlaps(access, stretch)),
    );
  }
}

function effectsOf(barrier: Barrier, all: readonly Past[]): (() => void)[] {
  const [source, destination] = [new Scope(barrier.source, "source"), new Scope(barrier.destination, "destination")];
  const targets = barrier.target && stretchesOf(barrier.target);
  const isAwaited = ({ access, precedes }: Past) =>
    source.ordered.has(access.stage) || [...precedes].some((stage) => source.ordered.has(stage));
  return all.filter(isAwaited).map((past) => {
    const isNamed = targets?.some((target) => overlaps(target, past.access)) ?? true;
    const isFlushed = isNamed && (past.isAvailable || source.has(past.access));
    return () => {
      for (const stage of destination.ordered) past.precedes.add(stage);
      past.isAvailable ||= isFlushed;
      if (isFlushed) past.visibleTo.set(destination.key, destination);
    };
  });
}

const VERBS = { read: "reads", write: "writes", atomic: "changes" } as const;

export function hazardFinding({ earlier, later, barrier }: Hazard): Finding {
  const [first, second] = [earlier.access, later.access];
  const deed = ({ operation, access }: Made) =>
    `${operation.command} ${VERBS[access.use]} ${nameOf(access)}${access.by ? ` (${access.by.slot.name} in shader "${access.by.shader.name}")` : ""}`;
  const stages = `srcStageMask: ${first.stage}, dstStageMask: ${second.stage}`;
  const masks =
    first.use === "read" ? "" : `, memoryBarriers: [{ srcAccessMask: ${first.mask}, dstAccessMask: ${second.mask} }]`;
  return {
    kind: "missing-barrier",
    identity: `${earlier.operation.at?.source.path} ${earlier.operation.at?.offset} ${nameOf(second)} ${second.stage}`,
    message: `${deed(later)}, with no barrier ${barrier ? "that orders it " : ""}after the ${first.use === "read" ? "read" : "write"} by ${earlier.operation.command}`,
    at: later.operation.at,
    notes: [
      { message: deed(earlier), at: earlier.operation.at },
      ...(barrier ? [{ message: "this barrier names other stages, accesses or resources", at: barrier }] : []),
    ],
    help: `put this between them, outside any pass: pipelineBarrier: { ${stages}${masks} }`,
    count: 1,
  };
}
