import type { Expression, Overload } from "../language/tree.ts";
import { convert, type Value } from "./arithmetic.ts";
import type { Id } from "./module.ts";
import { store } from "./places.ts";
import type { Place, Writer } from "./writer.ts";

/** An argument of a built-in function, whose side effects have happened. */
export interface Argument {
  readonly expression: Expression;
  /** That of an image, and of what is not passed by value. */
  readonly place?: Place;
  value(): Id;
}

/** The arguments of one call, by their roles. */
export class Arguments {
  readonly overload: Overload;
  readonly all: readonly Argument[];
  readonly #writer: Writer;

  constructor(writer: Writer, overload: Overload, all: readonly Argument[]) {
    this.#writer = writer;
    this.overload = overload;
    this.all = all;
  }

  indexOf(role: string): number {
    return this.overload.parameters.findIndex((parameter) => parameter.role === role);
  }

  find(role: string): Argument | undefined {
    return this.all[this.indexOf(role)];
  }

  value(role: string): Id | undefined {
    return this.find(role)?.value();
  }

  /** The values of those of some roles that were given. */
  values(...roles: string[]): Id[] {
    return roles.flatMap((role) => this.value(role) ?? []);
  }

  /** Writes the argument of an `out` parameter. */
  output(index: number, value: Value): void {
    const { place, expression } = this.all[index];
    if (place) store(this.#writer, place, convert(this.#writer, value, expression.type));
  }
}
