// An engine that runs out of registers may spill just the values that are about to be used. This pass keeps it from
// running out: it stores and loads variables itself, so that few are live at once (Braun and Hack, 2009).
import { Local } from "../code.ts";
import { spillAddress } from "../encode-module.ts";
import { unreachable } from "../instructions.ts";
import type { Construct, Target } from "../steps.ts";
import { FAR, NextUseAnalysis, type NextUses, type StepFacts } from "./next-uses.ts";
import { RegisterFile } from "./register-file.ts";
import type { SpillArea } from "./spill-area.ts";

/** Where the engine does the spilling, a constant that is used again within this many steps stays all the same. */
const SHORT_WAIT = 8;
const NOTHING: NextUses = new Map();

/** A way into a place where ways meet, with room for the code that makes it agree with the others. */
interface Edge {
  readonly file: RegisterFile;
  readonly code: Construct[];
}

/**
 * Loads constants where they are needed, and keeps the live vector variables within a number of registers. Without an
 * area only constants give way. It uses up the steps that it is given, and gives none if planning would cost too much.
 */
export function spill(steps: readonly Construct[], registers: number, area?: SpillArea): Construct[] | undefined {
  const analysis = new NextUseAnalysis(steps);
  if (analysis.gaveUp) return undefined;
  return new Spiller(analysis, registers, area?.hasRoomFor(analysis.variableCount) ? area : undefined).rewrite(steps);
}

class Spiller {
  readonly #analysis: NextUseAnalysis;
  readonly #registers: number;
  readonly #area?: SpillArea;
  readonly #address = new Local("i32");
  readonly #edges = new Map<Target, Edge[]>();

  constructor(analysis: NextUseAnalysis, registers: number, area?: SpillArea) {
    this.#analysis = analysis;
    this.#registers = registers;
    this.#area = area;
  }

  rewrite(steps: readonly Construct[]): Construct[] {
    const out: Construct[] = this.#area ? [{ kind: "plain", code: spillAddress, sets: this.#address }] : [];
    const file = new RegisterFile();
    for (const [local, nextUse] of this.#analysis.atEntry) {
      if (!local.remake) file.set(local, { nextUse, isSaved: false });
    }
    // Steps that cannot be reached are dropped, but an engine does not know that of those after a loop.
    if (!this.#steps(steps, file, out)) out.push({ kind: "plain", code: unreachable });
    return out;
  }

  /** Gives the registers at the end, if control can get there. */
  #steps(steps: readonly Construct[], start: RegisterFile, out: Construct[]): RegisterFile | undefined {
    let file: RegisterFile | undefined = start;
    for (const step of steps) {
      const facts = this.#analysis.of(step);
      this.#read(facts, file, out);
      if (step.kind === "plain" && step.sets?.type === "v128") {
        file.delete(step.sets);
        this.#makeRoom(file, out, facts);
        if (facts.resultRead !== undefined) file.set(step.sets, { nextUse: facts.resultRead, isSaved: false });
      }
      if ("body" in step) file = this.#construct(step, facts, file, out);
      else out.push(step);
      if (file && step.kind === "branch") {
        this.#edges.get(step.target)?.push({ file, code: step.onTheWay });
        file = facts.after && file.towards(facts.after);
      }
      if (!file || facts.leaves) return undefined;
    }
    return file;
  }

  #read(facts: StepFacts, file: RegisterFile, out: Construct[]): void {
    const { reads, readAgain, time, calls } = facts;
    for (const local of reads) {
      if (file.has(local)) continue;
      this.#makeRoom(file, out, facts, reads);
      this.#load(local, out);
      file.set(local, { nextUse: time, isSaved: true });
    }
    reads.forEach((local, i) => {
      const [resident, nextUse] = [file.get(local), readAgain[i]];
      if (resident && nextUse !== undefined) resident.nextUse = nextUse;
      else file.delete(local);
    });
    // No vector register survives a call.
    if (calls) for (const local of file.keys()) if (this.#canEvict(local)) this.#evict(local, file, out);
  }

  /** Belady's rule: what is needed last goes first. What needs no store counts as twice as far off. */
  #makeRoom(file: RegisterFile, out: Construct[], { time }: StepFacts, needed: readonly Local[] = []): void {
    while (file.size >= this.#registers) {
      let victim: Local | undefined;
      let longest = this.#area ? -Infinity : 2 * SHORT_WAIT;
      for (const [local, { nextUse, isSaved }] of file) {
        const wait = (nextUse - time) * (isSaved ? 2 : 1);
        if (wait > longest && this.#canEvict(local) && !needed.includes(local)) [victim, longest] = [local, wait];
      }
      if (!victim) return;
      this.#evict(victim, file, out);
    }
  }

  #construct(target: Target, facts: StepFacts, file: RegisterFile, out: Construct[]): RegisterFile | undefined {
    const { inside = NOTHING, after = NOTHING } = facts;
    const [steps, edges]: [Construct[], Edge[]] = [target.body.splice(0), []];
    this.#edges.set(target, edges);
    if (target.kind === "loop") {
      const header = this.#loopHeader(facts, file);
      this.#reconcile({ file, code: out }, header, inside);
      out.push(target);
      const end = this.#steps(steps, header.towards(inside), target.body);
      for (const edge of edges) this.#reconcile(edge, header, inside);
      return end?.towards(after);
    }
    out.push(target);
    const start = file.towards(inside);
    start.isRare ||= target.usually === false;
    file.isRare ||= target.usually === true;
    if (target.kind === "if") edges.push({ file, code: target.otherwise });
    const end = this.#steps(steps, start, target.body);
    if (end) edges.push({ file: end, code: target.body });
    return edges.length > 0 ? this.#merge(edges, after) : undefined;
  }

  /** Keeps in registers what all the usual ways have there. */
  #merge(edges: readonly Edge[], live: NextUses): RegisterFile {
    const merged = new RegisterFile(edges.every(({ file }) => file.isRare));
    const usual = edges.map(({ file }) => file).filter(({ isRare }) => isRare === merged.isRare);
    for (const [local, nextUse] of live) {
      if (usual.every((file) => file.has(local)))
        merged.set(local, { nextUse, isSaved: usual.every((file) => file.get(local)?.isSaved) });
    }
    for (const edge of edges) this.#reconcile(edge, merged, live);
    return merged;
  }

  /** Starts each turn with what the loop changes, and with as much of the rest as it leaves room for. */
  #loopHeader({ sets, pressure, inside = NOTHING }: StepFacts, before: RegisterFile): RegisterFile {
    const byUse = [...inside].sort(([, a], [, b]) => a - b);
    const changing = byUse.filter(([local]) => sets?.has(local) || !this.#canEvict(local));
    const steady = byUse.filter(([local]) => !sets?.has(local) && this.#canEvict(local));
    const room = this.#registers - 1 - pressure + steady.filter(([{ remake }]) => !remake).length;
    const allFit = steady.length <= room;
    const header = new RegisterFile(before.isRare);
    for (const [local, nextUse] of this.#area ? changing.slice(0, this.#registers) : changing)
      header.set(local, { nextUse, isSaved: false });
    for (const [local, nextUse] of allFit ? steady : steady.slice(0, Math.max(room - 1, 0))) {
      // What may have to give way is stored once, before the loop.
      const isSaved = !allFit || (before.get(local)?.isSaved ?? true);
      if (before.has(local) || nextUse < FAR) header.set(local, { nextUse, isSaved });
    }
    return header;
  }

  #reconcile({ file, code }: Edge, goal: RegisterFile, live: NextUses): void {
    for (const [local, { isSaved }] of file) {
      if (!isSaved && live.has(local) && (goal.get(local)?.isSaved ?? true)) this.#save(local, code);
    }
    for (const local of goal.keys()) if (!file.has(local)) this.#load(local, code);
  }

  #canEvict(local: Local): boolean {
    return local.remake !== undefined || this.#area !== undefined;
  }

  #evict(local: Local, file: RegisterFile, out: Construct[]): void {
    if (!file.get(local)?.isSaved) this.#save(local, out);
    file.delete(local);
  }

  #save(local: Local, out: Construct[]): void {
    if (this.#area) out.push(this.#area.save(local, this.#address.value));
  }

  #load(local: Local, out: Construct[]): void {
    if (local.remake) out.push({ kind: "plain", code: local.remake(), sets: local });
    else if (this.#area) out.push(this.#area.load(local, this.#address.value));
  }
}
