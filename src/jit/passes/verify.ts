// Checks what each pass promises to the next. Tests run it after every pass.
import { QUAD } from "../ir/constants.ts";
import {
  type Exit,
  IN_QUAD,
  incoming,
  type Kernel,
  type Label,
  PER_LANE,
  type Region,
  reachesEnd,
  type Slot,
  UNIFORM,
  type Value,
} from "../ir/nodes.ts";
import { isLoadOp, isPureOp, OPERATIONS, type Op, type Type } from "../ir/operations.ts";
import { PASSES, type Pass } from "./pipeline.ts";
import { rateOf } from "./rates.ts";

/** The pass after which each is gone. */
const REMOVED_BY: Partial<Record<Op, Pass>> = {
  canonical: "simplify",
  active: "masks",
  ifActive: "masks",
  barrier: "coroutines",
};
const TAKE_UNIFORMS: ReadonlySet<Op> = new Set(["call", "callIndirect", "atomicOnce", "fill", "copy", "prefetch"]);

/** Throws if a kernel is not as that pass should leave it. */
export function verifyKernel(kernel: Kernel, after: Pass): void {
  new Verifier(kernel, after).label(kernel.root);
}

class Verifier {
  readonly #kernel: Kernel;
  readonly #pass: Pass;
  readonly #inScope = new Set<Value>();
  readonly #open: Label[] = [];
  /** For each variable that has been assigned, what has been read from it since. */
  readonly #reads = new Map<Slot, Value[]>();

  constructor(kernel: Kernel, pass: Pass) {
    this.#kernel = kernel;
    this.#pass = pass;
  }

  #isPast(pass: Pass): boolean {
    return PASSES.indexOf(this.#pass) >= PASSES.indexOf(pass);
  }

  #require(holds: boolean, what: string, fault: string): void {
    if (!holds) throw new Error(`after ${this.#pass}, ${what} ${fault}`);
  }

  /** No bits and all bits are constants of both types. */
  #use(value: Value, type: Type, user: string): void {
    this.#require(value.op === "constant" || this.#inScope.has(value), user, `uses a ${value.op} that is out of scope`);
    const fits =
      type === "either" || value.isBool === (type === "bool") || value.constant === 0 || value.constant === -1;
    this.#require(fits, user, `takes a ${type}, which its ${value.op} is not`);
  }

  #flowsInto(value: Value, { isBool, rate = PER_LANE }: Value | Slot, user: string): void {
    this.#use(value, isBool ? "bool" : "word", user);
    if (this.#isPast("rates")) this.#require((value.rate & ~rate) === 0, user, "gives a value that varies too much");
  }

  label(label: Label): void {
    const { form, body, carried, results } = label;
    this.#require(label.repeats || (!reachesEnd(body) && carried.length === 0), `a ${form}`, "does not end in an exit");
    if (this.#isPast("masks")) this.#require(form !== "serial" && !label.divergent, `a ${form}`, "still needs masks");
    for (const { phi, initial } of carried) this.#flowsInto(initial, phi, "a loop's entry");
    for (const { phi } of carried) this.#inScope.add(phi);
    this.#open.push(label);
    this.#region(body, () => {
      for (const { phi, next } of carried) if (next) this.#flowsInto(next, phi, "a loop's end");
      this.#require(
        !reachesEnd(body) || carried.every(({ next }) => next),
        "a loop",
        "carries nothing to its next turn",
      );
    });
    this.#open.pop();
    for (const { phi } of carried) this.#inScope.delete(phi);
    for (const phi of results) {
      this.#require(phi.merge?.label === label && incoming(phi).every(Boolean), "a result", "lacks a value");
      this.#inScope.add(phi);
    }
  }

  #region(region: Region, atEnd?: () => void): void {
    const { instructions } = region;
    instructions.forEach((item, index) => {
      if (item.kind === "value") this.#value(item);
      else if (item.kind === "label") this.label(item);
      else if (item.kind === "exit") this.#exit(item, index === instructions.length - 1);
      else if (item.kind === "when") {
        this.#use(item.condition, "bool", "a branch");
        this.#require(!reachesEnd(item.body), "a branch", "does not end in an exit");
        if (this.#isPast("masks")) this.#require(item.condition.rate === UNIFORM, "a branch", "is not uniform");
        this.#region(item.body);
      } else {
        this.#require(this.#isPast("masks"), "a variable", "is left");
        this.#flowsInto(item.value, item.slot, "an assignment");
        for (const stale of this.#reads.get(item.slot) ?? []) this.#inScope.delete(stale);
        this.#reads.set(item.slot, []);
      }
    });
    atEnd?.();
    for (const item of instructions) {
      if (item.kind === "value") this.#inScope.delete(item);
      if (item.kind === "label") for (const result of item.results) this.#inScope.delete(result);
    }
  }

  #exit(exit: Exit, isLast: boolean): void {
    const { label, values } = exit;
    const depth = this.#open.indexOf(label);
    this.#require(isLast, "an exit", "has code after it");
    this.#require(depth >= 0 && label.exits.includes(exit), "an exit", "stands outside its label");
    this.#require(
      !this.#open.slice(depth + 1).some(({ form }) => form === "serial"),
      "an exit",
      "leaves a serial block",
    );
    this.#require(values.length === label.results.length, "an exit", "does not carry a value for each result");
    values.forEach((value, i) => this.#flowsInto(value, label.results[i], "an exit"));
  }

  #value(value: Value): void {
    const { op, args, isBool, mobility, variable } = value;
    const { takes, gives, isEffect = false, isMasked } = OPERATIONS[op];
    const { lanes } = this.#kernel;
    const what = `a ${op}`;
    const types =
      op === "joinQuads"
        ? Array<Type>(lanes / QUAD).fill("either")
        : [...takes, ...(isMasked && this.#isPast("masks") && args.length > takes.length ? (["bool"] as const) : [])];
    const removedBy = REMOVED_BY[op];
    this.#require(!removedBy || !this.#isPast(removedBy), what, "is left");
    this.#require(args.length === types.length, what, `has ${args.length} operands`);
    args.forEach((arg, i) =>
      this.#use(arg, types[i] === "either" && gives === "either" ? (isBool ? "bool" : "word") : types[i], what),
    );
    this.#require(gives === "either" || isBool === (gives === "bool"), what, "has the wrong type");
    const mayBePure = isPureOp(op) || isLoadOp(op);
    this.#require(isEffect ? mobility === "effect" : mobility === "pinned" || mayBePure, what, `cannot be ${mobility}`);
    if (variable) {
      this.#require(this.#reads.has(variable), "a variable", "is read before it is assigned");
      this.#reads.get(variable)?.push(value);
    } else if (this.#isPast("rates")) this.#rates(value, what);
    this.#inScope.add(value);
  }

  #rates(value: Value, what: string): void {
    const { op, args } = value;
    const isSerial = this.#open.some(({ form }) => form === "serial");
    const possible = this.#kernel.lanes === QUAD ? IN_QUAD : PER_LANE;
    // Where a serial block was, all quads are handed the same.
    const least = rateOf(value) & (op === "takeOver" ? IN_QUAD : possible);
    this.#require((least & ~value.rate) === 0, what, "varies more than its rate says");
    const areUniform = args.every(({ rate }) => (rate & (isSerial ? IN_QUAD : PER_LANE)) === UNIFORM);
    this.#require(areUniform || !TAKE_UNIFORMS.has(op), what, "has an operand that is not uniform");
  }
}
