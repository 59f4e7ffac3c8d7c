// A shader as it is written. The parser knows no names, so `T[2](a, b)` is a call of an index.
import type { Token } from "../language/token.ts";

/** `at` is the name, the literal, the operator or the opening bracket. */
export type ExpressionSyntax = { readonly at: Token } & (
  | { readonly kind: "name" | "literal" }
  | { readonly kind: "prefix" | "postfix"; readonly operand: ExpressionSyntax }
  | { readonly kind: "binary"; readonly left: ExpressionSyntax; readonly right: ExpressionSyntax }
  | {
      readonly kind: "conditional";
      readonly test: ExpressionSyntax;
      readonly yes: ExpressionSyntax;
      readonly no: ExpressionSyntax;
    }
  | { readonly kind: "index"; readonly base: ExpressionSyntax; readonly index?: ExpressionSyntax }
  | { readonly kind: "field"; readonly base: ExpressionSyntax }
  | { readonly kind: "call"; readonly callee: ExpressionSyntax; readonly operands: readonly ExpressionSyntax[] }
);

export type InitializerSyntax =
  ExpressionSyntax | { readonly kind: "list"; readonly at: Token; readonly items: readonly InitializerSyntax[] };

/** One pair of square brackets. */
export interface SizeSyntax {
  readonly at: Token;
  readonly size?: ExpressionSyntax;
}

export interface QualifierSyntax {
  readonly at: Token;
  /** Whether it stands inside `layout(…)`. */
  readonly isLayout: boolean;
  readonly value?: ExpressionSyntax;
}

export interface TypeSyntax {
  /** The type's name, or for a struct without one the keyword. */
  readonly at: Token;
  /** Those of a struct that is declared here. */
  readonly members?: readonly VariablesSyntax[];
  readonly sizes: readonly SizeSyntax[];
}

export interface DeclaratorSyntax {
  readonly at: Token;
  readonly sizes: readonly SizeSyntax[];
  readonly initializer?: InitializerSyntax;
}

/** Also one line of members, and one parameter. */
export interface VariablesSyntax {
  readonly kind: "variables";
  readonly at: Token;
  readonly qualifiers: readonly QualifierSyntax[];
  readonly type: TypeSyntax;
  readonly declarators: readonly DeclaratorSyntax[];
}

export interface BlockSyntax {
  readonly kind: "block";
  readonly at: Token;
  readonly qualifiers: readonly QualifierSyntax[];
  readonly members: readonly VariablesSyntax[];
  readonly instance?: DeclaratorSyntax;
}

/** Qualifiers without a type: `layout(triangles) in;`, `invariant gl_Position;`. */
export interface QualifiersSyntax {
  readonly kind: "qualifiers";
  readonly at: Token;
  readonly qualifiers: readonly QualifierSyntax[];
  readonly names: readonly Token[];
}

export interface AttributeSyntax {
  readonly at: Token;
  readonly operands: readonly ExpressionSyntax[];
}

export interface FunctionSyntax {
  readonly kind: "function";
  readonly at: Token;
  readonly qualifiers: readonly QualifierSyntax[];
  readonly type: TypeSyntax;
  readonly parameters: readonly VariablesSyntax[];
  readonly attributes: readonly AttributeSyntax[];
  readonly body?: readonly StatementSyntax[];
}

export type DeclarationSyntax =
  | VariablesSyntax
  | BlockSyntax
  | QualifiersSyntax
  | FunctionSyntax
  | { readonly kind: "precision"; readonly at: Token; readonly type: TypeSyntax }
  /** What was skipped after a syntax error. It may have declared any of its names. */
  | { readonly kind: "broken"; readonly at: Token; readonly names: readonly string[] };

export interface LoopSyntax {
  readonly kind: "loop";
  /** The keyword. */
  readonly at: Token;
  readonly start?: StatementSyntax;
  readonly test?: ExpressionSyntax | VariablesSyntax;
  readonly step?: ExpressionSyntax;
  readonly body: StatementSyntax;
  readonly attributes: readonly AttributeSyntax[];
}

export interface SwitchSyntax {
  readonly kind: "switch";
  readonly at: Token;
  readonly selector: ExpressionSyntax;
  readonly body: readonly StatementSyntax[];
  readonly attributes: readonly AttributeSyntax[];
}

/** An `if`, or one `else if` after it. A long chain of those is a list, and so takes no stack. */
export interface ArmSyntax {
  readonly at: Token;
  readonly test: ExpressionSyntax;
  readonly body: StatementSyntax;
}

export type StatementSyntax =
  | DeclarationSyntax
  | LoopSyntax
  | SwitchSyntax
  | ({ readonly at: Token } & (
      | { readonly kind: "compound"; readonly body: readonly StatementSyntax[] }
      | { readonly kind: "expression"; readonly expression: ExpressionSyntax }
      | {
          readonly kind: "if";
          readonly arms: readonly ArmSyntax[];
          readonly otherwise?: StatementSyntax;
          readonly attributes: readonly AttributeSyntax[];
        }
      /** Without a value, `default`. */
      | { readonly kind: "case"; readonly value?: ExpressionSyntax }
      /** `return`, `break`, `discard` and the like. */
      | { readonly kind: "jump"; readonly value?: ExpressionSyntax }
    ));
