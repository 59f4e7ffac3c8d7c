import { lineAndColumn } from "../language/lines.ts";
import type { Token } from "../language/token.ts";
import type { Id, Module } from "./module.ts";

/** The blocks of one function. */
export class Code {
  /** The `OpVariable`s, which must come first in the first block. */
  readonly variables: number[] = [];
  readonly words: number[] = [];
  /** The block that is being written. */
  label: Id;
  /** Whether control can get to where the next instruction would go. */
  isReachable = true;
  readonly #module: Module;
  readonly #hasPositions: boolean;
  readonly #targets = new Set<Id>();
  #isOpen = true;
  #marked?: Token;
  #line = 0;

  constructor(module: Module, hasPositions: boolean) {
    this.#module = module;
    this.#hasPositions = hasPositions;
    this.label = module.newId();
  }

  write(name: string, operands: readonly number[]): void {
    if (!this.#isOpen) this.begin(this.#module.newId());
    if (this.#hasPositions && this.#module.at !== this.#marked && name !== "Phi") this.#mark(this.#module.at);
    this.#module.write(this.words, name, operands);
  }

  #mark(at: Token): void {
    const [line, column] = lineAndColumn(at);
    if (line !== this.#line || at.source !== this.#marked?.source) {
      this.#module.write(this.words, "Line", [this.#module.string(at.source.path), line, column]);
    }
    this.#marked = at;
    this.#line = line;
  }

  /** Ends the block with an instruction, which may go to some `targets`. */
  end(name: string, operands: readonly number[], targets: readonly Id[] = []): void {
    this.write(name, operands);
    if (this.isReachable) for (const target of targets) this.#targets.add(target);
    this.#isOpen = false;
    this.isReachable = false;
  }

  /** Ends the block by going to another, unless it has ended. */
  jump(target: Id): void {
    if (!this.#isOpen) return;
    if (this.isReachable) this.end("Branch", [target], [target]);
    else this.end("Unreachable", []);
  }

  /** Like `jump`, at the end of some statements. It has no position, lest it pass for their last `break` or `continue`. */
  runInto(target: Id): void {
    this.leaveSource();
    this.jump(target);
  }

  /** What is written next belongs to no statement. */
  leaveSource(): void {
    if (!this.#hasPositions || !this.#isOpen) return;
    if (this.#marked) this.#module.write(this.words, "NoLine", []);
    [this.#marked, this.#line] = [this.#module.at, 0];
  }

  branch(test: Id, yes: Id, no: Id): void {
    this.end("BranchConditional", [test, yes, no], [yes, no]);
  }

  /** Ends the block with an instruction, unless it has ended. */
  close(name: string, operands: readonly number[] = []): void {
    if (this.#isOpen) this.end(this.isReachable ? name : "Unreachable", this.isReachable ? operands : []);
  }

  begin(label: Id): void {
    this.close("Unreachable");
    this.#module.write(this.words, "Label", [label]);
    this.label = label;
    this.#isOpen = true;
    this.isReachable = this.#targets.has(label);
    // A position holds only to the end of its block.
    this.#marked = undefined;
  }

  /** Branches on a test, and begins the block for when it holds. */
  fork(test: Id, control: readonly number[], hasElse: boolean): { readonly merge: Id; readonly second?: Id } {
    const [first, second, merge] = [
      this.#module.newId(),
      hasElse ? this.#module.newId() : undefined,
      this.#module.newId(),
    ];
    this.write("SelectionMerge", [merge, ...control]);
    this.branch(test, first, second ?? merge);
    this.begin(first);
    return { merge, second };
  }

  /** Writes a choice between what `yes` and `no` write. */
  select(test: Id, yes: () => void, no?: () => void): void {
    const { merge, second } = this.fork(test, [0], Boolean(no));
    yes();
    this.jump(merge);
    if (no && second) {
      this.begin(second);
      no();
      this.jump(merge);
    }
    this.begin(merge);
  }
}
