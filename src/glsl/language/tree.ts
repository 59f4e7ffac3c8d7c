// The checked program: every name resolved, every conversion spelt out, every constant folded.
import type { Language, Needs } from "./language.ts";
import type { Token } from "./token.ts";
import type { BuiltIn, Qualifiers, Specialized, Struct, Type } from "./types.ts";

/** A float of any width is held in double precision, as glslang holds it. */
export type Leaf = number | bigint | boolean;

/** The scalars of a value, in the order of declaration, with matrices by column. */
export type Constant = readonly Leaf[];

export type Storage =
  | "local"
  | "global"
  | "const"
  | "in"
  | "out"
  | "uniform"
  | "buffer"
  | "shared"
  | "taskPayloadShared"
  | "rayPayload"
  | "rayPayloadIn"
  | "hitAttribute"
  | "callableData"
  | "callableDataIn";

export interface Variable {
  /** Empty for a block without an instance name. */
  readonly name: string;
  readonly at: Token;
  type: Type;
  readonly storage: Storage;
  readonly qualifiers: Qualifiers;
  readonly builtIn?: BuiltIn;
  /** The value of a constant, or what a global holds before `main` starts. */
  initializer?: Expression;
  isUsed?: boolean;
}

export interface Parameter {
  readonly type: Type;
  /** A built-in function takes a "pointer" to the variable itself, never a copy. */
  readonly direction: "in" | "out" | "inout" | "pointer";
}

export interface Signature {
  readonly name: string;
  readonly result: Type;
  readonly parameters: readonly Parameter[];
}

export interface UserFunction extends Signature {
  readonly at: Token;
  /** Its own among the shader's functions. */
  readonly number: number;
  readonly parameters: readonly (Parameter & { readonly qualifiers: Qualifiers })[];
  definition?: { readonly at: Token; readonly variables: readonly Variable[]; body: readonly Statement[] };
  /** Each function that it calls, and the first place where it does. */
  readonly calls: Map<UserFunction, Token>;
}

export interface BuiltInParameter extends Parameter {
  /** What the argument means to an image or atomic instruction, or "splat" for a scalar that is made a vector. */
  readonly role?: string;
  readonly isConstant?: boolean;
}

/** One signature of a built-in function. */
export interface Overload extends Signature {
  readonly parameters: readonly BuiltInParameter[];
  /** See `built-ins/functions.ts`. */
  readonly instruction: string;
  readonly operands: readonly string[];
  readonly needs: Needs;
  readonly stages: string;
  readonly capability?: string;
}

export type Operation =
  | { readonly kind: "constant" }
  /** `= {}` */
  | { readonly kind: "zero" }
  | { readonly kind: "string"; readonly text: string }
  | { readonly kind: "variable"; readonly variable: Variable }
  | { readonly kind: "index"; readonly base: Expression; readonly index: Expression }
  | { readonly kind: "member"; readonly base: Expression; readonly index: number }
  | { readonly kind: "swizzle"; readonly base: Expression; readonly components: readonly number[] }
  /** The block that a buffer reference points at. */
  | { readonly kind: "dereference"; readonly base: Expression }
  /** Of an array that ends a buffer block. */
  | { readonly kind: "length"; readonly base: Expression }
  | { readonly kind: "unary"; readonly operator: string; readonly operand: Expression }
  | { readonly kind: "binary"; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | Assignment
  | { readonly kind: "conditional"; readonly test: Expression; readonly yes: Expression; readonly no: Expression }
  | { readonly kind: "comma"; readonly left: Expression; readonly right: Expression }
  /** To other scalars in the same shape, or between a handle and its bits. */
  | { readonly kind: "convert"; readonly operand: Expression }
  | { readonly kind: "nonuniform"; readonly operand: Expression }
  | { readonly kind: "construct"; readonly operands: readonly Expression[] }
  | { readonly kind: "call"; readonly callee: UserFunction; readonly operands: readonly Expression[] }
  | { readonly kind: "builtIn"; readonly overload: Overload; readonly operands: readonly Expression[] };

export interface Assignment {
  readonly kind: "assign";
  /** "+" for `+=` and `++`; empty for `=`. */
  readonly operator: string;
  readonly target: Expression;
  readonly source: Expression;
  /** Whether it yields the target's former value, as `i++` does. */
  readonly isPostfix?: boolean;
}

/** What every expression has. */
export interface Typed {
  readonly type: Type;
  readonly at: Token;
  /** That of a "constant". On any other kind it marks a specialization constant expression, and is its default. */
  readonly value?: Constant;
}

export type Expression = Operation & Typed;
export type ExpressionOf<Kind extends Operation["kind"]> = Extract<Operation, { kind: Kind }> & Typed;

export interface SpecializedLength extends Specialized {
  readonly expression: Expression;
}

/** A hint such as `[[unroll]]`, as SPIR-V's mask and the numbers that follow it. */
export type Control = readonly number[];

export interface SwitchCase {
  /** `undefined` is the default. */
  readonly labels: (bigint | undefined)[];
  readonly body: Statement[];
}

/** An `if`, or one `else if` after it. */
export interface Arm {
  readonly at: Token;
  readonly test: Expression;
  readonly body: readonly Statement[];
}

export interface Loop {
  readonly kind: "loop";
  /** What declares the variable of `while (bool b = …)`. */
  readonly prelude: readonly Statement[];
  readonly test?: Expression;
  readonly testsFirst: boolean;
  readonly step?: Expression;
  readonly body: readonly Statement[];
  readonly control: Control;
}

export type Statement = { readonly at: Token } & (
  | { readonly kind: "evaluate"; readonly expression: Expression }
  | {
      readonly kind: "if";
      readonly arms: readonly Arm[];
      readonly otherwise: readonly Statement[];
      readonly control: Control;
    }
  | { readonly kind: "switch"; readonly selector: Expression; readonly cases: SwitchCase[]; readonly control: Control }
  | Loop
  | { readonly kind: "break" | "continue" }
  | { readonly kind: "return"; readonly result?: Expression }
  | { readonly kind: "exit"; readonly instruction: string }
);

export interface Program {
  readonly language: Language;
  /** In the order of declaration; built-in ones from their first use. */
  readonly globals: readonly Variable[];
  /** The initializers of globals that are not constant. */
  readonly prologue: readonly Statement[];
  readonly main: UserFunction;
  /** The layout qualifiers of the whole shader. A primitive's name follows "in " or "out ". */
  readonly modes: Qualifiers;
  /** `gl_WorkGroupSize`, if specialization constants can change it. */
  readonly workgroupSize?: Variable;
  /** Whether anything is `precise`. */
  readonly isPrecise: boolean;
  /** By transform feedback buffer. */
  readonly feedbackStrides: ReadonlyMap<number, number>;
}

/** The block whose member an expression names, if it does. */
export function blockOf(expression: Expression): Struct | undefined {
  if (expression.kind !== "member") return undefined;
  const { type } = expression.base;
  return type.kind === "struct" && type.isBlock ? type : undefined;
}

/** The variable, the dereference or the computed value that an expression is a part of. */
export function rootOf(expression: Expression): Expression {
  let root = expression;
  while (root.kind === "index" || root.kind === "member" || root.kind === "swizzle") root = root.base;
  return root;
}

/** The variable that an expression is a part of, if it is. */
export function variableOf(expression: Expression): Variable | undefined {
  const root = rootOf(expression);
  return root.kind === "variable" ? root.variable : undefined;
}

/** Whether the variable, or any member on the way to the part that an expression names, has a qualifier. */
export function isQualified(expression: Expression, name: string): boolean {
  let part = expression;
  for (; part.kind === "index" || part.kind === "member" || part.kind === "swizzle"; part = part.base) {
    const { type } = part.base;
    if (part.kind === "member" && type.kind === "struct" && type.members[part.index].qualifiers.has(name)) return true;
  }
  return part.kind === "variable" && part.variable.qualifiers.has(name);
}

export const constant = (type: Type, value: Constant, at: Token): Expression => ({ kind: "constant", type, at, value });

/** The expressions that one is made of, in the order of evaluation. */
export function partsIn(expression: Expression): readonly Expression[] {
  if ("operands" in expression) return expression.operands;
  if ("operand" in expression) return [expression.operand];
  if ("left" in expression) return [expression.left, expression.right];
  if (expression.kind === "index") return [expression.base, expression.index];
  if (expression.kind === "assign") return [expression.target, expression.source];
  if (expression.kind === "conditional") return [expression.test, expression.yes, expression.no];
  return "base" in expression ? [expression.base] : [];
}
