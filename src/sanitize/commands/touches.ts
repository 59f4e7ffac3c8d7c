import type { SessionMemory } from "../../device/session-memory.ts";
import type { LogSource } from "../../device/shader-log.ts";
import type { Access } from "./accesses.ts";
import type { Hazard, Made } from "./hazards.ts";
import type { Stretch } from "./stretches.ts";
import { addressOf, type Hull, hullOf } from "./unwritten.ts";

/** Past this, a shader is taken to touch all that is bound to it. */
const MOST_BYTES = 256 << 20;

/** Two bytes for each word of a hull: whether it was read, and whether written. */
export interface TouchMap extends Hull {
  readonly address: number;
}

/** A look-up through a sampler cannot tell which texels it takes. */
const isWatchable = ({ by }: Access) => by !== undefined && /buffer|storage/.test(by.slot.type);

/** Finds out which words the shaders behind a frame's hazards do touch, since two may share a buffer and no byte of it. */
export class Touches {
  readonly #session: SessionMemory;
  /** By the index of their operation. */
  readonly #watched = new Map<number, Set<Access>>();
  readonly #maps = new Map<Access, TouchMap>();
  #bytes = 0;

  constructor(session: SessionMemory, hazards: readonly Hazard[]) {
    this.#session = session;
    for (const { index, access } of hazards.flatMap(({ earlier, later }) => [earlier, later])) {
      if (isWatchable(access)) this.#watched.set(index, (this.#watched.get(index) ?? new Set<Access>()).add(access));
    }
  }

  /** While linking: the map that one stage of a command is to fill in, if any. `bound` is what a slot has. */
  open({ index, shaders }: LogSource, bound: (access: Access) => readonly Stretch[]): TouchMap | undefined {
    const accesses = [...(this.#watched.get(index) ?? [])].filter(({ by }) => by && shaders.includes(by.shader));
    const hull = hullOf(this.#session, accesses.flatMap(bound));
    // The last access may reach a few words past the hull.
    const size = 2 * Math.ceil(hull.bytes / 4) + 64;
    if (hull.bytes === 0 || this.#bytes + size > MOST_BYTES) return undefined;
    this.#bytes += size;
    const map = { ...hull, address: this.#session.device.heap.allocate(size) };
    for (const access of accesses) this.#maps.set(access, map);
    return map;
  }

  /** After the frame has run. */
  confirms({ earlier, later }: Hazard): boolean {
    const [a, b] = [earlier.access, later.access];
    const shared = { resource: a.resource, start: Math.max(a.start, b.start), end: Math.min(a.end, b.end) };
    const start = addressOf(this.#session, shared);
    const [first, second] = [earlier, later].map((made) => this.#toucher(made));
    for (let address = start; address < start + shared.end - shared.start; address += 4) {
      if (first(address) && second(address)) return true;
    }
    return false;
  }

  #toucher({ access }: Made): (address: number) => boolean {
    const map = this.#maps.get(access);
    if (!map) return () => true;
    const { bytes } = this.#session.device.heap;
    const flags = map.address + Number(access.use !== "read");
    return (address) => bytes[flags + 2 * ((address - map.start) >>> 2)] !== 0;
  }
}
