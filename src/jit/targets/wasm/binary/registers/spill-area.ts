import type { I32, Local } from "../code.ts";
import { SPILL_BYTES } from "../host.ts";
import { v128 } from "../instructions.ts";
import type { Construct } from "../steps.ts";

const SLOT_BYTES = 16;

/** A module's slots in a thread's spill memory. Every module starts at the same address. */
export class SpillArea {
  readonly #offsets = new Map<Local, number>();

  hasRoomFor(variables: number): boolean {
    return (this.#offsets.size + variables) * SLOT_BYTES <= SPILL_BYTES;
  }

  save(local: Local, address: I32): Construct {
    return { kind: "plain", code: v128.store(address, (local as Local<"v128">).value, this.#offsetOf(local)) };
  }

  load(local: Local, address: I32): Construct {
    return { kind: "plain", code: v128.load(address, this.#offsetOf(local)), sets: local };
  }

  #offsetOf(local: Local): number {
    const offset = this.#offsets.get(local) ?? SLOT_BYTES * this.#offsets.size;
    this.#offsets.set(local, offset);
    return offset;
  }
}
