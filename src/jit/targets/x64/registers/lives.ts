// How long each register lives. Control is structured, so one stretch of positions describes that well enough.
import { type Code, FILES, forEachRead, type Item, type Label, type Register } from "../code.ts";

export const NOWHERE = -1;

/** How many turns a loop is guessed to take. */
const LOOP_WEIGHT = 4;

export class Life {
  readonly register: Register;
  /** Its first write; before all steps for a parameter or a constant. */
  readonly start: number;
  /** Its last read, which may be the end of a loop. A carried variable is free from there until it is assigned. */
  lastRead = -1;
  /** Up to here it keeps its place in the frame. */
  end = -1;
  /** The variable that it will be assigned to. */
  heir?: Life;
  /** The reads that gain from a register, last first. */
  reads: number[] = [];

  // The rest changes as registers are allocated.
  physical = NOWHERE;
  /** Where it was last, and so where a jump back is likely to want it. */
  home = NOWHERE;
  slot = NOWHERE;
  /** Whether its register holds what the frame does not. */
  isDirty = false;
  /** The position of the step that must not lose it. */
  pinned = -1;

  constructor(register: Register, start: number) {
    this.register = register;
    this.start = start;
  }

  /** Positions must come in order. */
  nextReadAfter(position: number): number {
    const { reads } = this;
    while (reads.length > 0 && reads[reads.length - 1] <= position) reads.pop();
    return reads.length > 0 ? reads[reads.length - 1] : Infinity;
  }
}

export class Loop {
  readonly start: number;
  readonly carried: ReadonlySet<Register>;
  /** How much a register is worth to each value from outside that the loop uses. */
  readonly weights = new Map<Life, number>();
  readonly written = new Set<Life>();
  /** For each file: how many more values are live at its fullest than at its start. */
  readonly growth = FILES.map(() => 0);

  constructor(start: number, { carried }: Label) {
    this.start = start;
    this.carried = new Set(carried);
  }

  weigh(life: Life, weight: number): void {
    if (life.start < this.start) this.weights.set(life, (this.weights.get(life) ?? 0) + weight);
  }
}

export class Lives {
  readonly loops = new Map<Label, Loop>();
  readonly all: Life[] = [];
  readonly #byId: (Life | undefined)[];

  constructor({ registerCount }: Code, steps: readonly Item[]) {
    this.#byId = Array(registerCount).fill(undefined);
    this.#trace(steps);
    for (const life of this.all) {
      life.reads.reverse();
      life.end = Math.max(life.end, life.lastRead, life.start);
    }
    if (this.loops.size > 0) this.#measureLoops(steps);
  }

  of(register: Register, start = -1): Life {
    let life = this.#byId[register.id];
    if (!life) {
      life = this.#byId[register.id] = new Life(register, start);
      this.all.push(life);
    }
    return life;
  }

  #trace(steps: readonly Item[]): void {
    const open: Loop[] = [];
    let loop: Loop | undefined;
    let [position, isCold] = [0, false];
    const read = (register: Register, inFrame: boolean) => {
      const life = this.of(register);
      life.lastRead = position;
      if (!isCold && !inFrame) life.reads.push(position);
      loop?.weigh(life, isCold || inFrame ? 0 : 1);
    };
    for (; position < steps.length; position++) {
      const step = steps[position];
      if (step.kind === "instruction") {
        isCold = step.isCold;
        forEachRead(step, read);
        if (!step.result) continue;
        const life = this.of(step.result, position);
        if (loop && life.start < loop.start) loop.written.add(life);
        if (!step.form && step.inputs[0].kind === "register") this.of(step.inputs[0]).heir = life;
      } else if (step.kind === "label" && step.carried) {
        if (loop) open.push(loop);
        loop = new Loop(position, step);
        this.loops.set(step, loop);
      } else if (step.kind === "loopEnd" && loop) {
        const outer = open.pop();
        closeLoop(loop, outer, position);
        loop = outer;
      }
    }
  }

  #measureLoops(steps: readonly Item[]): void {
    const changes = FILES.map(() => new Int32Array(steps.length + 1));
    for (const { register, start, lastRead } of this.all) {
      if (register.words || lastRead <= start) continue;
      changes[register.file][Math.max(start, 0)]++;
      changes[register.file][lastRead]--;
    }
    for (const file of FILES) {
      const open: { loop?: Loop; atStart: number; most: number }[] = [{ atStart: 0, most: 0 }];
      let live = 0;
      steps.forEach((step, position) => {
        live += changes[file][position];
        const inner = open[open.length - 1];
        if (step.kind === "instruction") {
          if (!step.isCold) inner.most = Math.max(inner.most, step.fixed?.clobbers === "all" ? Infinity : live);
        } else if (step.kind === "label" && step.carried)
          open.push({ loop: this.loops.get(step), atStart: live, most: live });
        else if (step.kind === "loopEnd" && inner.loop) {
          inner.loop.growth[file] = inner.most - inner.atStart;
          open.pop();
          open[open.length - 1].most = Math.max(open[open.length - 1].most, inner.most);
        }
      });
    }
  }
}

/** What a loop takes from outside, the next turn needs again. */
function closeLoop({ weights, written, carried }: Loop, outer: Loop | undefined, position: number): void {
  for (const [life, weight] of weights) {
    if (carried.has(life.register) && written.has(life)) life.end = position;
    else {
      life.lastRead = position;
      if (weight > 0) life.reads.push(position);
    }
    outer?.weigh(life, LOOP_WEIGHT * weight);
  }
  for (const life of written) if (outer && life.start < outer.start) outer.written.add(life);
}
