export type ValueType = "i32" | "v128";

/** A function's parameter or variable. Variables whose lifetimes do not overlap end up sharing a slot. */
export class Local<T extends ValueType = ValueType> {
  readonly type: T;
  slot = -1;
  /** The first and the last position in the function's code at which the value matters. */
  first = -1;
  last = -1;
  /** The outermost loop that uses a value from before it, and so needs it to its end. */
  neededThrough?: { end: number };

  /** Of a constant, which nothing sets: code that gives its value afresh. */
  readonly remake?: () => Expr<T>;

  constructor(type: T, remake?: () => Expr<T>) {
    this.type = type;
    this.remake = remake;
  }

  assignment(value: Code): Statement {
    return [value, 0x21, this];
  }

  get value(): Expr<T> {
    return [0x20, this];
  }
}

/** Bytes in the order of execution, nested so that joining them copies nothing. */
export type Code = readonly (number | Local | Code)[];

/** Code that leaves one value on the stack. The tag exists for the type checker alone. */
export type Expr<T extends ValueType | "f64"> = Code & { readonly leaves?: T };
export type Statement = Code & { readonly leaves?: "nothing" };
export type I32 = Expr<"i32">;
export type V128 = Expr<"v128">;

/** Empty marks, found by identity, in code that calls a function and in code that leaves this one. */
export const CALLS: Code = [];
export const LEAVES: Code = [];

export const TYPE_CODES: Readonly<Record<ValueType, number>> = { i32: 0x7f, v128: 0x7b };

export function unsignedLeb(value: number): number[] {
  const bytes: number[] = [];
  let rest = value >>> 0;
  for (; rest > 0x7f; rest >>>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest);
  return bytes;
}

export function signedLeb(value: number): number[] {
  const bytes: number[] = [];
  let rest = value | 0;
  for (; rest < -0x40 || rest > 0x3f; rest >>= 7) bytes.push((rest & 0x7f) | 0x80);
  bytes.push(rest & 0x7f);
  return bytes;
}
