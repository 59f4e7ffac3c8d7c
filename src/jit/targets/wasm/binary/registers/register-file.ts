import type { Local } from "../code.ts";
import type { NextUses } from "./next-uses.ts";

interface Resident {
  nextUse: number;
  /** Whether it can be had again without being stored first. */
  readonly isSaved: boolean;
}

/** The vector variables that are in registers at some place. All other live ones are in their slots. */
export class RegisterFile extends Map<Local, Resident> {
  /** Whether control seldom comes here. */
  isRare: boolean;

  constructor(isRare = false) {
    super();
    this.isRare = isRare;
  }

  /** A copy for one way on from here, without what is dead on it. */
  towards(live: NextUses): RegisterFile {
    const copy = new RegisterFile(this.isRare);
    for (const [local, { isSaved }] of this) {
      const nextUse = live.get(local);
      if (nextUse !== undefined) copy.set(local, { nextUse, isSaved });
    }
    return copy;
  }
}
