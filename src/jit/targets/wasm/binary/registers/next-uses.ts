import { CALLS, type Code, LEAVES, Local } from "../code.ts";
import type { Construct, Target } from "../steps.ts";

/** For each vector variable that is live at a place, when it is next read. Time counts steps. */
export type NextUses = ReadonlyMap<Local, number>;

/** How much later a use counts if it comes after a loop has ended, or on a way that is seldom taken. */
export const FAR = 1_000_000;
/** A constant is not worth a register for longer than this. Forgetting it keeps the tables small. */
const CONSTANT_HORIZON = 250;

/** The tables grow with branches times live values: 3 GB for a `switch` of 1,500 cases, whose operands are all hoisted. */
const MOST_ENTRIES = 200_000;

/** What a step does with vector variables, and what comes after it. */
export class StepFacts {
  readonly time: number;
  readonly reads: Local[] = [];
  /** When each of `reads` is next read, if ever. */
  readonly readAgain: (number | undefined)[] = [];
  /** When the variable that is set is first read, if ever. */
  resultRead?: number;
  calls = false;
  leaves = false;
  /** Of a construct: at the start of its body. */
  inside?: NextUses;
  /** Of a construct or a conditional branch: at the next step. */
  after?: NextUses;
  /** Of a construct: the variables that are set in it, and the most that are live at once on its usual ways. */
  sets?: ReadonlySet<Local>;
  pressure = 0;

  constructor(time: number, step: Construct) {
    this.time = time;
    this.#scan(step.kind === "plain" ? step.code : (step.condition ?? []));
  }

  #scan(code: Code): void {
    for (const token of code) {
      if (typeof token === "number") continue;
      if (token === CALLS) this.calls = true;
      else if (token === LEAVES) this.leaves = true;
      else if (!(token instanceof Local)) this.#scan(token);
      else if (token.type === "v128" && !this.reads.includes(token)) this.reads.push(token);
    }
  }
}

/** Works backwards through a function, again and again until what its loops carry round has settled. */
export class NextUseAnalysis {
  readonly atEntry: NextUses;
  readonly variableCount: number;
  readonly #facts = new Map<Construct, StepFacts>();
  readonly #open: Target[] = [];
  #live = new Map<Local, number>();
  #constantsLive = 0;
  #pressure = 0;
  #settled = false;
  #entries = 0;

  constructor(steps: readonly Construct[]) {
    this.variableCount = this.#describe(steps).size;
    while (!this.#settled && !this.gaveUp) {
      this.#settled = true;
      this.#entries = 0;
      this.#forget();
      this.#steps(steps);
    }
    this.atEntry = this.#live;
  }

  /** Then it has stopped halfway, and is of no use. */
  get gaveUp(): boolean {
    return this.#entries > MOST_ENTRIES;
  }

  of(step: Construct): StepFacts {
    const facts = this.#facts.get(step);
    if (!facts) throw new Error("a step was added after the analysis");
    return facts;
  }

  /** Gives the vector variables that the steps set. */
  #describe(steps: readonly Construct[]): Set<Local> {
    const sets = new Set<Local>();
    for (const step of steps) {
      const facts = new StepFacts(this.#facts.size, step);
      this.#facts.set(step, facts);
      if (step.kind === "plain" && step.sets?.type === "v128") sets.add(step.sets);
      if ("body" in step) facts.sets = this.#describe(step.body);
      for (const local of facts.sets ?? []) sets.add(local);
    }
    return sets;
  }

  #steps(steps: readonly Construct[]): void {
    for (const step of steps.toReversed()) {
      if (this.gaveUp) return;
      const facts = this.of(step);
      if (facts.leaves) this.#forget();
      if (step.kind === "plain" && step.sets) {
        facts.resultRead = this.#live.get(step.sets);
        this.#live.delete(step.sets);
      } else if (step.kind === "branch") {
        if (step.condition) facts.after = this.#snapshot(facts.time);
        else this.#forget();
        this.#joinTarget(step.target, facts.time);
      } else if ("body" in step) this.#construct(step, facts);
      facts.reads.forEach((local, i) => {
        facts.readAgain[i] = this.#live.get(local);
        this.#use(local, facts.time);
      });
      this.#pressure = Math.max(this.#pressure, this.#live.size - this.#constantsLive);
    }
  }

  #construct(target: Target, facts: StepFacts): void {
    const [outerPressure, known] = [this.#pressure, facts.inside];
    facts.after = this.#snapshot(facts.time + target.body.length);
    this.#forget();
    this.#join(facts.after, target.kind === "loop" ? FAR : 0);
    this.#pressure = 0;
    this.#open.push(target);
    this.#steps(target.body);
    this.#open.pop();
    facts.inside = this.#snapshot(facts.time);
    facts.pressure = this.#pressure;
    this.#pressure = target.usually === false ? outerPressure : Math.max(outerPressure, facts.pressure);
    if (target.kind === "loop") this.#settled &&= known !== undefined && !hasNewVariables(facts.inside, known);
    if (target.kind !== "if") return;
    this.#forget();
    this.#join(facts.inside, target.usually === false ? FAR : 0);
    this.#join(facts.after, target.usually === true ? FAR : 0);
  }

  #joinTarget(target: Target, now: number): void {
    const { time, inside, after } = this.of(target);
    const loopsLeft = this.#open.slice(this.#open.lastIndexOf(target) + 1).filter(({ kind }) => kind === "loop");
    const delay = loopsLeft.length * FAR;
    if (target.kind === "loop") this.#join(inside, delay + now - time);
    else this.#join(after, delay);
  }

  #join(uses: NextUses | undefined, delay: number): void {
    for (const [local, time] of uses ?? []) this.#use(local, time + delay);
  }

  #use(local: Local, time: number): void {
    const known = this.#live.get(local);
    if (known === undefined && local.remake) this.#constantsLive++;
    if (known === undefined || time < known) this.#live.set(local, time);
  }

  #forget(): void {
    this.#live = new Map();
    this.#constantsLive = 0;
  }

  #snapshot(now: number): NextUses {
    for (const [local, time] of this.#live) {
      if (local.remake && time > now + CONSTANT_HORIZON && this.#live.delete(local)) this.#constantsLive--;
    }
    this.#entries += this.#live.size;
    return new Map(this.#live);
  }
}

/** Constants do not count: one that is missed is only loaded again. */
function hasNewVariables(uses: NextUses, known: NextUses): boolean {
  return [...uses.keys()].some((local) => !local.remake && !known.has(local));
}
