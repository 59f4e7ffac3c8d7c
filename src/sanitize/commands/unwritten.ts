import type { Allocation } from "../../commands/resources.ts";
import type { SessionMemory } from "../../device/session-memory.ts";
import { memoryOf, type Stretch } from "./stretches.ts";

type Interval = readonly [start: number, end: number];

/** The bytes that no command is known to have written, before it runs. A shader may have written any of them. */
export class Gaps {
  readonly #gaps = new Map<Allocation, readonly Interval[]>();

  has(stretch: Stretch): boolean {
    return (
      this.#gaps.get(memoryOf(stretch))?.some(([start, end]) => start < stretch.end && stretch.start < end) ?? false
    );
  }

  add(stretch: Stretch): void {
    this.#gaps.set(memoryOf(stretch), [...this.#without(stretch), [stretch.start, stretch.end]]);
  }

  remove(stretch: Stretch): void {
    this.#gaps.set(memoryOf(stretch), this.#without(stretch));
  }

  /** Those within a stretch. */
  within(stretch: Stretch): Stretch[] {
    const cut = ([start, end]: Interval) => ({
      ...stretch,
      start: Math.max(start, stretch.start),
      end: Math.min(end, stretch.end),
    });
    return (this.#gaps.get(memoryOf(stretch)) ?? []).map(cut).filter(({ start, end }) => start < end);
  }

  #without(stretch: Stretch): Interval[] {
    return (this.#gaps.get(memoryOf(stretch)) ?? [])
      .flatMap(([start, end]): Interval[] => [
        [start, Math.min(end, stretch.start)],
        [Math.max(start, stretch.end), end],
      ])
      .filter(([start, end]) => start < end);
  }
}

/** Addresses from `start` on. */
export interface Hull {
  readonly start: number;
  readonly bytes: number;
}

export const addressOf = (session: SessionMemory, { resource, start }: Stretch): number =>
  session.addressOf(resource) - resource.memoryOffset + start;

/** The least that holds all of some stretches. */
export function hullOf(session: SessionMemory, stretches: readonly Stretch[]): Hull {
  let [start, end] = [Infinity, 0];
  for (const stretch of stretches) {
    const address = addressOf(session, stretch);
    [start, end] = [Math.min(start, address), Math.max(end, address + stretch.end - stretch.start)];
  }
  return end > 0 ? { start, bytes: end - start } : { start: 0, bytes: 0 };
}

/** A byte for each of the scene's, which is 1 while that has never been written. Commands and shaders both keep it. */
export class UnwrittenMap {
  readonly #session: SessionMemory;
  /** From an address to its byte. */
  readonly distance: number;

  constructor(session: SessionMemory, distance: number) {
    this.#session = session;
    this.distance = distance;
  }

  set(stretch: Stretch, isUnwritten: boolean): void {
    this.#bytesOf(stretch).fill(Number(isUnwritten));
  }

  isAllUnwritten(stretch: Stretch): boolean {
    return stretch.start < stretch.end && !this.#bytesOf(stretch).includes(0);
  }

  #bytesOf(stretch: Stretch): Uint8Array {
    const start = addressOf(this.#session, stretch) + this.distance;
    return this.#session.device.heap.bytes.subarray(start, start + stretch.end - stretch.start);
  }
}
