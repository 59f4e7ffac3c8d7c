import type { Code, I32, Local } from "./code.ts";

/** Code without control flow of its own. */
export interface Plain {
  readonly kind: "plain";
  readonly code: Code;
  /** The variable that takes the value which the code leaves. */
  readonly sets?: Local;
}

/** What a branch can go to: the start of a loop, or the end of the others. */
export interface Target {
  readonly kind: "block" | "loop" | "if";
  readonly condition?: I32;
  /** The value that the condition nearly always has, if that is known. */
  readonly usually?: boolean;
  readonly body: Construct[];
  readonly otherwise: Construct[];
}

export interface Branch {
  readonly kind: "branch";
  readonly target: Target;
  readonly condition?: I32;
  /** Runs only if the branch is taken. */
  readonly onTheWay: Construct[];
}

/** A function's body is a tree of these. */
export type Construct = Plain | Target | Branch;
