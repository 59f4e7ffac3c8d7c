import { type Expr, type I32, Local, type Statement, type ValueType } from "./code.ts";
import { PARAMETER_COUNT } from "./encode-function.ts";
import type { Construct, Target } from "./steps.ts";

/** Collects one function's body. */
export class FunctionBuilder {
  readonly parameters = Array.from({ length: PARAMETER_COUNT }, (_, slot) => Object.assign(new Local("i32"), { slot }));
  #steps: Construct[] = [];

  emit(statement: Statement): void {
    this.#steps.push({ kind: "plain", code: statement });
  }

  /** A variable must be set before it is read, and before the loop if it carries a value round one. */
  set<T extends ValueType>(local: Local<T>, value: Expr<T>): void {
    this.#steps.push({ kind: "plain", code: value, sets: local });
  }

  variable<T extends ValueType>(type: T, value: Expr<T>): Local<T> {
    const local = new Local(type);
    this.set(local, value);
    return local;
  }

  block(body: (end: Target) => void): void {
    this.#nest({ kind: "block" }, body);
  }

  /** Runs once, unless the body branches to `start`. */
  loop(body: (start: Target) => void): void {
    this.#nest({ kind: "loop" }, body);
  }

  if(condition: I32, body: (end: Target) => void, usually?: boolean): void {
    this.#nest({ kind: "if", condition, usually }, body);
  }

  branch(target: Target): void {
    this.#steps.push({ kind: "branch", target, onTheWay: [] });
  }

  branchIf(condition: I32, target: Target): void {
    this.#steps.push({ kind: "branch", target, condition, onTheWay: [] });
  }

  finish(): Construct[] {
    return this.#steps;
  }

  #nest({ kind, condition, usually }: Pick<Target, "kind" | "condition" | "usually">, write: (target: Target) => void) {
    const [outer, target]: [Construct[], Target] = [this.#steps, { kind, condition, usually, body: [], otherwise: [] }];
    outer.push(target);
    this.#steps = target.body;
    write(target);
    this.#steps = outer;
  }
}
