import { Bool, block, int, loop, variable, when } from "../../jit/build/mod.ts";
import type { Observer, Result } from "../debug/instrument.ts";
import type { Instruction } from "../spirv/instructions.ts";
import type { Block, SpirvFunction } from "../spirv/module.ts";
import { checkLimit, malformed } from "../spirv/spirv-errors.ts";
import { expectShape, scalarOf } from "../spirv/types.ts";
import { isLoopHeader, switchCases } from "./control/edges.ts";
import { FlowGraph } from "./control/flow-graph.ts";
import { planLifetimes } from "./control/lifetimes.ts";
import { writeSwitch } from "./control/write-switch.ts";
import { Frame } from "./frame.ts";
import { execute } from "./instructions/execute.ts";
import type { Invocation } from "./invocation.ts";
import type { Handlers } from "./operation.ts";
import { mergeable } from "./storage/pointer.ts";
import type { Cell } from "./values/cell.ts";
import { isIntegral, type Leaf } from "./values/leaves.ts";

/** Every pass over a kernel recurses on its nesting. */
const MAX_NESTING = 300;
/** More joins after one block, as a `switch` has whose cases fall through, are written in a row. */
const MAX_NESTED_JOINS = 8;

/** What is worked out once for a function, however often it is inlined. */
interface Plan {
  readonly graph: FlowGraph;
  readonly starts: ReadonlyMap<Block, readonly Instruction[]>;
}

function plan({ module, variables }: Invocation, func: SpirvFunction): Plan {
  const graph = new FlowGraph(module, func);
  return { graph, starts: planLifetimes(module, graph, (id) => variables.staysAtTop(id)) };
}

/** What the inlined calls of one shader share. */
interface Inlining {
  readonly invocation: Invocation;
  /** Those of the shader's dialects. */
  readonly handlers: Handlers;
  /** Those of its instruments. */
  readonly observers: readonly Observer[];
  readonly plans: Map<SpirvFunction, Plan>;
  /** Told of each instruction before it is translated, for messages. */
  reach(instruction: Instruction): void;
  depth: number;
}

/** Writes a function's code at the current place, and gives its result. */
export function inline(inlining: Inlining, func: SpirvFunction, args: readonly (readonly Leaf[])[]): Leaf[] {
  return new Call(inlining, func).write(args);
}

/**
 * Each join becomes a `block` round the code that its dominator leads to first, so that every forward branch is an exit
 * and every other block is written where its one predecessor ends (Ramsey, "Beyond Relooper", 2022).
 */
class Call {
  readonly #inlining: Inlining;
  readonly #function: SpirvFunction;
  readonly #plan: Plan;
  readonly #frame: Frame;
  readonly #result: readonly Cell[];
  /** Writes the exit that leads to each block that can be branched to from here. */
  readonly #exits = new Map<Block | "return", () => void>();
  readonly #reached = new Set<Block>();
  readonly #written = new Set<Block>();

  constructor(inlining: Inlining, func: SpirvFunction) {
    const { invocation, plans } = inlining;
    this.#inlining = inlining;
    this.#function = func;
    this.#plan = plans.get(func) ?? plan(invocation, func);
    plans.set(func, this.#plan);
    this.#frame = new Frame(invocation);
    this.#result = invocation.variables.cells(func.result, invocation.carrier);
  }

  write(args: readonly (readonly Leaf[])[]): Leaf[] {
    if (isLoopHeader(this.#function.entry)) malformed("the first block of a function cannot begin a loop");
    for (const [i, { id }] of this.#function.parameters.entries()) this.#frame.define(id, args[i]);
    this.#construct(block, "return", () => this.#chain(this.#function.entry));
    return this.#result.map((cell) => cell.get());
  }

  #construct(form: typeof block, target: Block | "return", write: () => void): void {
    form(({ exit }) => {
      this.#exits.set(target, exit);
      this.#deeper(write);
      this.#exits.delete(target);
    });
  }

  #deeper(write: () => void): void {
    checkLimit("the nesting of control flow after inlining", ++this.#inlining.depth, MAX_NESTING);
    write();
    this.#inlining.depth--;
  }

  /** Writes blocks one after another. The methods that it calls each return the block that comes next, if one does. */
  #chain(first: Block | undefined): void {
    for (let next = first; next; ) next = this.#block(next);
  }

  #block(current: Block): Block | undefined {
    if (this.#written.has(current)) malformed(`the control flow at %${current.label} is not structured`);
    this.#written.add(current);
    const { graph, starts } = this.#plan;
    for (const instruction of starts.get(current) ?? []) this.#start(instruction);
    const joins = graph.joinsOf(current);
    if (current.merge?.name !== "LoopMerge") {
      this.#body(current);
      return this.#leave(current, joins);
    }
    const merge = graph.edges.block(current.merge.operands[0]);
    const countTurn = this.#inlining.invocation.watchHelpers();
    const { merge: header } = current;
    const onTurn = this.#inlining.observers.map((each) => each.loop?.(this.#frame, header));
    const turn = () => {
      countTurn();
      for (const each of onTurn) each?.();
      this.#body(current);
      const inside = joins.filter((join) => join !== merge);
      this.#chain(this.#leave(current, inside));
    };
    const ownsMerge = joins.includes(merge);
    this.#construct(loop, ownsMerge ? merge : current, () => this.#construct(block, current, turn));
    return ownsMerge ? this.#ifReached(merge) : undefined;
  }

  #start(instruction: Instruction): void {
    const { name, id, operands } = instruction;
    this.#inlining.reach(instruction);
    if (name === "Variable") {
      this.#frame.define(id, [this.#inlining.invocation.variables.declare(id, operands[1])]);
      for (const each of this.#inlining.observers) each.declared?.(this.#frame, instruction);
    } else this.#frame.prepare(id);
  }

  #leave(current: Block, joins: readonly Block[]): Block | undefined {
    const last = joins.at(-1);
    if (!last) return this.#terminator(current);
    const earlier = joins.slice(0, -1);
    this.#construct(block, last, () =>
      earlier.length < MAX_NESTED_JOINS ? this.#chain(this.#leave(current, earlier)) : this.#inRow(current, earlier),
    );
    return this.#ifReached(last);
  }

  /** Each lane notes which join it is bound for, and passes by the others. */
  #inRow(current: Block, joins: readonly Block[]): void {
    const boundFor = variable(int(0));
    let leave: () => void;
    const stretch = (write: () => void) =>
      block(({ exit }) => {
        leave = exit;
        this.#deeper(write);
      });
    for (const join of joins) {
      this.#exits.set(join, () => {
        boundFor.set(int(join.label));
        leave();
      });
    }
    stretch(() => this.#chain(this.#terminator(current)));
    for (const join of joins) {
      this.#exits.delete(join);
      stretch(() => when(boundFor.get().eq(join.label), () => this.#chain(this.#ifReached(join))));
    }
  }

  #ifReached(join: Block): Block | undefined {
    return this.#reached.has(join) ? join : undefined;
  }

  #body(current: Block): void {
    const frame = this.#frame;
    frame.block = current.label;
    for (const instruction of current.body) {
      if (instruction.name === "Variable") continue;
      this.#inlining.reach(instruction);
      const result = this.#observed(instruction, 0);
      if (instruction.type) frame.define(instruction.id, result ?? []);
      else frame.invocation.spend(0);
    }
  }

  /** Writes an instruction, inside the observers from `first` on. */
  #observed(instruction: Instruction, first: number): Result {
    const { observers, handlers } = this.#inlining;
    if (first === observers.length)
      return instruction.name === "FunctionCall"
        ? this.#call(instruction)
        : execute(this.#frame, instruction, handlers);
    const [observer, write] = [observers[first], () => this.#observed(instruction, first + 1)];
    return observer.instruction ? observer.instruction(this.#frame, instruction, write) : write();
  }

  #call({ type, operands: [id, ...args] }: Instruction): Leaf[] {
    const { module } = this.#inlining.invocation;
    const callee = module.function(id);
    expectShape(callee.result, module.type(type));
    if (args.length !== callee.parameters.length) malformed("a call has the wrong number of arguments");
    const values = callee.parameters.map((parameter, i) => this.#frame.value(args[i], module.type(parameter.type)));
    return inline(this.#inlining, callee, values);
  }

  #terminator(current: Block): Block | undefined {
    const { invocation } = this.#inlining;
    const { name, operands } = current.terminator;
    this.#inlining.reach(current.terminator);
    this.#frame.block = current.label;
    for (const each of this.#inlining.observers) each.terminator?.(this.#frame, current.terminator);
    switch (name) {
      case "Branch":
        return this.#jump(current, operands[0]);
      case "BranchConditional":
        return this.#conditional(current);
      case "Switch":
        return this.#switch(current);
      case "Kill":
      case "TerminateInvocation":
        invocation.requireStage("fragment", `Op${name}`);
        invocation.discard();
        // SPIR-V has no way on from here. A helper takes the nearest, which for `if (…) discard;` is what follows.
        [...this.#exits.values()].at(-1)?.();
        return undefined;
      case "IgnoreIntersectionKHR":
      case "TerminateRayKHR":
      case "EmitMeshTasksEXT":
        execute(this.#frame, current.terminator, this.#inlining.handlers);
        invocation.end?.exit();
        return undefined;
      case "ReturnValue": {
        const value = mergeable(this.#frame.value(operands[0], this.#function.result));
        for (const [i, cell] of this.#result.entries()) cell.set(value[i]);
      }
    }
    this.#exits.get("return")?.();
    return undefined;
  }

  #conditional(current: Block): Block | undefined {
    const [id, ifTrue, ifFalse] = current.terminator.operands;
    const [condition] = this.#frame.value(id, { kind: "bool", bits: 1 });
    if (ifTrue === ifFalse || !(condition instanceof Bool)) return this.#jump(current, ifTrue);
    if (condition.constant !== undefined) return this.#jump(current, condition.constant ? ifTrue : ifFalse);
    // The side that only leaves goes inside the branch, and the other stays at this depth.
    const leaves = this.#exits.has(this.#plan.graph.edges.destination(ifFalse));
    when(leaves ? condition.not() : condition, () => this.#follow(current, leaves ? ifFalse : ifTrue));
    return this.#jump(current, leaves ? ifTrue : ifFalse);
  }

  #switch(current: Block): Block | undefined {
    const { module } = this.#inlining.invocation;
    const [id, otherwise] = current.terminator.operands;
    const type = scalarOf(module.typeOf(id));
    const [selector] = this.#frame.value(id, type);
    if (!isIntegral(selector)) malformed("a selector is not an integer");
    const cases = switchCases(module, current.terminator);
    const certain = writeSwitch(selector, type, cases, (label) => this.#follow(current, label));
    return this.#jump(current, certain ?? otherwise);
  }

  /** Writes one side of a branch, up to where it leaves. */
  #follow(from: Block, label: number): void {
    this.#deeper(() => this.#chain(this.#jump(from, label)));
  }

  #jump(from: Block, label: number): Block | undefined {
    const frame = this.#frame;
    const { to, values } = this.#plan.graph.edges.edge(from, label);
    frame.block = from.label;
    // All are read before any is written: one phi may feed another.
    const incoming = to.phis.map(({ id }, i) => mergeable(frame.value(values[i], frame.invocation.module.typeOf(id))));
    for (const [i, { id }] of to.phis.entries()) frame.carry(id, incoming[i]);
    this.#reached.add(to);
    const exit = this.#exits.get(to);
    exit?.();
    return exit ? undefined : to;
  }
}
