import { Bool, block, bool, loop, type Scope, when } from "../../jit/build/mod.ts";
import type { Instruction } from "../spirv/instructions.ts";
import type { Block, SpirvFunction } from "../spirv/module.ts";
import { checkLimit, malformed } from "../spirv/spirv-errors.ts";
import { expectShape, scalarOf } from "../spirv/types.ts";
import { blockAt, type ControlPlan, planControl, switchCases } from "./control-plan.ts";
import { Frame } from "./frame.ts";
import { execute } from "./instructions/execute.ts";
import type { Invocation } from "./invocation.ts";
import type { Handlers } from "./operation.ts";
import { mergeable } from "./storage/pointer.ts";
import type { Cell } from "./values/cell.ts";
import { constantLeaf, isIntegral, type Leaf } from "./values/leaves.ts";

/** Every pass over a kernel recurses on its nesting. */
const MAX_NESTING = 300;

/** What the inlined calls of one shader share. */
interface Inlining {
  readonly invocation: Invocation;
  /** Those of the shader's dialects. */
  readonly handlers: Handlers;
  readonly plans: Map<SpirvFunction, ControlPlan>;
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
  readonly #plan: ControlPlan;
  readonly #frame: Frame;
  readonly #result: readonly Cell[];
  /** The exit that leads to each block that can be branched to from here. */
  readonly #exits = new Map<Block | "return", Scope>();
  readonly #reached = new Set<Block>();
  readonly #written = new Set<Block>();

  constructor(inlining: Inlining, func: SpirvFunction) {
    const { invocation, plans } = inlining;
    this.#inlining = inlining;
    this.#function = func;
    this.#plan = plans.get(func) ?? planControl(invocation.module, func);
    plans.set(func, this.#plan);
    this.#frame = new Frame(invocation, func.entry.label, this.#plan.carried);
    this.#result = invocation.variables.cells(func.result);
  }

  write(args: readonly (readonly Leaf[])[]): Leaf[] {
    if (this.#function.entry.merge?.name === "LoopMerge")
      malformed("the first block of a function cannot begin a loop");
    for (const [i, { id }] of this.#function.parameters.entries()) this.#frame.define(id, args[i]);
    this.#construct(block, "return", () => this.#chain(this.#function.entry));
    return this.#result.map((cell) => cell.get());
  }

  #construct(form: typeof block, target: Block | "return", write: () => void): void {
    form((scope) => {
      this.#exits.set(target, scope);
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
    const joins = this.#plan.joins.get(current) ?? [];
    if (current.merge?.name !== "LoopMerge") {
      this.#body(current);
      return this.#leave(current, joins);
    }
    const merge = blockAt(this.#function, current.merge.operands[0]);
    const turn = () => {
      this.#body(current);
      const inside = joins.filter((join) => join !== merge);
      this.#chain(this.#leave(current, inside));
    };
    const ownsMerge = joins.includes(merge);
    this.#construct(loop, ownsMerge ? merge : current, () => this.#construct(block, current, turn));
    return ownsMerge ? this.#ifReached(merge) : undefined;
  }

  #leave(current: Block, joins: readonly Block[]): Block | undefined {
    const last = joins.at(-1);
    if (!last) return this.#terminator(current);
    this.#construct(block, last, () => this.#chain(this.#leave(current, joins.slice(0, -1))));
    return this.#ifReached(last);
  }

  #ifReached(join: Block): Block | undefined {
    return this.#reached.has(join) ? join : undefined;
  }

  #body(current: Block): void {
    const frame = this.#frame;
    frame.block = current.label;
    for (const instruction of current.body) {
      this.#inlining.reach(instruction);
      const result =
        instruction.name === "FunctionCall"
          ? this.#call(instruction)
          : execute(frame, instruction, this.#inlining.handlers);
      if (instruction.type) frame.define(instruction.id, result ?? []);
      else frame.invocation.spend(0);
    }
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
    switch (name) {
      case "Branch":
        return this.#branch(current, [], operands[0]);
      case "BranchConditional":
        return this.#conditional(current);
      case "Switch":
        return this.#switch(current);
      case "Kill":
      case "TerminateInvocation":
        invocation.requireStage("fragment", `Op${name}`);
        invocation.discarded.set(bool(true));
        invocation.end?.exit();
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
    this.#exits.get("return")?.exit();
    return undefined;
  }

  #conditional(current: Block): Block | undefined {
    const [id, ifTrue, ifFalse] = current.terminator.operands;
    const [condition] = this.#frame.value(id, { kind: "bool", bits: 1 });
    if (ifTrue === ifFalse || !(condition instanceof Bool)) return this.#branch(current, [], ifTrue);
    // The side that only leaves goes inside the branch, and the other stays at this depth.
    const leaves = this.#exits.has(blockAt(this.#function, ifFalse));
    return this.#branch(
      current,
      [leaves ? [condition.not(), ifFalse] : [condition, ifTrue]],
      leaves ? ifTrue : ifFalse,
    );
  }

  #switch(current: Block): Block | undefined {
    const { module } = this.#inlining.invocation;
    const [id, otherwise] = current.terminator.operands;
    const type = scalarOf(module.typeOf(id));
    const [selector] = this.#frame.value(id, type);
    const matches = (literal: bigint) => {
      const value = constantLeaf(type, BigInt.asUintN(type.bits, literal));
      return isIntegral(selector) && isIntegral(value) ? selector.eq(value) : malformed("a selector is not an integer");
    };
    const cases = [...switchCases(module, current.terminator)].map(
      ([label, literals]) => [literals.map(matches).reduce((a, b) => a.or(b)), label] as const,
    );
    return this.#branch(current, cases, otherwise);
  }

  /** Goes to the first target whose condition holds, or else to `otherwise`. */
  #branch(from: Block, cases: readonly (readonly [Bool, number])[], otherwise: number): Block | undefined {
    for (const [condition, label] of cases) {
      if (condition.constant) return this.#jump(from, label);
      when(condition, () => this.#deeper(() => this.#chain(this.#jump(from, label))));
    }
    return this.#jump(from, otherwise);
  }

  #jump(from: Block, label: number): Block | undefined {
    const frame = this.#frame;
    const to = blockAt(this.#function, label);
    frame.block = from.label;
    // All are read before any is written: one phi may feed another.
    const values = to.phis.map(({ id, operands }) => {
      const parent = operands.findIndex((word, i) => i % 2 === 1 && word === from.label);
      if (parent < 0) malformed(`the phi %${id} has no value for the block %${from.label}`);
      return mergeable(frame.value(operands[parent - 1], frame.invocation.module.typeOf(id)));
    });
    for (const [i, { id }] of to.phis.entries()) frame.carry(id, values[i]);
    this.#reached.add(to);
    const scope = this.#exits.get(to);
    scope?.exit();
    return scope ? undefined : to;
  }
}
