import type { Field, ViewOf } from "../../../jit/build/mod.ts";
import {
  type Bool,
  forRange,
  type Int,
  type IntLike,
  int,
  laneInQuad,
  type Variable,
  variable,
} from "../../../jit/build/mod.ts";
import { QUAD } from "../../../jit/ir/constants.ts";
import type { Subdivision } from "../modes.ts";
import type { RoundScratch } from "./records.ts";

/** Some segments in a line, and the slot at the start of each and at the end of the last. */
export interface Row {
  readonly segments: Int;
  slot(point: Int): Int;
}

/** Adds one patch's vertices and primitives to a round. In point mode the primitives are left out. */
export class PatchWriter {
  readonly #round: ViewOf<typeof RoundScratch>;
  readonly #corners: readonly Field<Int>[];
  readonly #subdivision: Subdivision;
  readonly #first: Int;
  readonly #slots: Variable<Int>;
  readonly #primitives: Variable<Int>;

  constructor(round: ViewOf<typeof RoundScratch>, corners: readonly Field<Int>[], subdivision: Subdivision) {
    this.#round = round;
    this.#corners = corners;
    this.#subdivision = subdivision;
    this.#first = round.slots.get();
    this.#slots = variable(this.#first);
    this.#primitives = variable(round.primitives.get());
  }

  /** The slot of the next vertex. */
  get next(): Int {
    return this.#slots.get();
  }

  /** Adds so many vertices, four at a time, and gives the slot of the first. */
  vertices(count: IntLike, coordinatesOf: (number: Int) => readonly IntLike[]): Int {
    const first = this.next;
    forRange(0, count, QUAD, (done) => {
      const [u, v] = coordinatesOf(done.add(laneInQuad()));
      this.#round.u.setQuad(int(u), first.add(done));
      this.#round.v.setQuad(int(v), first.add(done));
    });
    this.#slots.set(first.add(count));
    return first;
  }

  /** Adds so many primitives, four at a time. Triangles are given clockwise. */
  primitives(count: IntLike, slotsOf: (number: Int) => readonly Int[]): void {
    if (!this.#subdivision.pointMode) this.#list(count, slotsOf);
  }

  /** Fills the space between two rows that run clockwise. `isInnerNext` is told how many segments of each are done. */
  stitch(outer: Row, inner: Row, isInnerNext: (ofInner: Int, ofOuter: Int) => Bool): void {
    if (this.#subdivision.pointMode) return;
    const ofInner = variable(int(0));
    const count = outer.segments.add(inner.segments);
    forRange(0, count, 1, (done) => {
      const [i, o] = [ofInner.get(), done.sub(ofInner.get())];
      const takesInner = isInnerNext(i, o);
      const slots = [inner.slot(i), outer.slot(o), takesInner.select(inner.slot(i.add(1)), outer.slot(o.add(1)))];
      this.#wound(slots).forEach((slot, corner) => this.#corners[corner].set(slot, this.#primitives.get().add(done)));
      ofInner.set(i.sub(takesInner.mask));
    });
    this.#primitives.update((so) => so.add(count));
  }

  /** Ends the patch. The spare lanes of its last four vertices repeat the last. */
  finish(): void {
    const { u, v, slots, primitives } = this.#round;
    const end = this.next;
    if (this.#subdivision.pointMode) this.#list(end.sub(this.#first), (number) => [this.#first.add(number)]);
    for (const list of [u, v]) list.setQuad(list.get(end.sub(1)), end);
    slots.set(end);
    primitives.set(this.#primitives.get());
  }

  #list(count: IntLike, slotsOf: (number: Int) => readonly Int[]): void {
    const first = this.#primitives.get();
    forRange(0, count, QUAD, (done) =>
      this.#wound(slotsOf(done.add(laneInQuad()))).forEach((slot, corner) =>
        this.#corners[corner].setQuad(slot, first.add(done)),
      ),
    );
    this.#primitives.set(first.add(count));
  }

  #wound(slots: readonly Int[]): readonly Int[] {
    const [a, b, c] = slots;
    return c && this.#subdivision.winding === "ccw" ? [a, c, b] : slots;
  }
}
