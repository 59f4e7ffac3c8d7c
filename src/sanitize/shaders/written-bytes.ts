import { type Bool, choose, type Int, int, load, rarely, store, when } from "../../jit/build/mod.ts";
import { cause } from "./causes.ts";
import type { Checks } from "./records.ts";

/**
 * A shader's end of two maps of buffers and images: which bytes have never been written, and which words the command
 * touches. Each access names its `binding` by any address in it. That is uniform as a rule, so a skipped check is one branch.
 */
export class WrittenBytes {
  readonly #checks: Checks;

  constructor(checks: Checks) {
    this.#checks = checks;
  }

  /** Gives a taint for the scalar at each offset from the address. */
  read(binding: Int, address: Int, offsets: readonly number[], lanes: Bool, site: number): Int[] {
    this.#touch(binding, address, offsets, lanes, 0);
    return this.unwritten(binding, address, offsets, lanes, site);
  }

  /** Like `read`, for one that reaches more than it can tell, and so touches nothing. */
  unwritten(binding: Int, address: Int, offsets: readonly number[], lanes: Bool, site: number): Int[] {
    const flags = () => {
      const start = this.#flagOf(address, lanes);
      return offsets.map((offset) => load.byte(start, offset).neg().and(cause("unwritten", site)));
    };
    return choose(this.#mayBeUnwritten(binding), flags, () => offsets.map(() => int(0)));
  }

  write(binding: Int, address: Int, bytes: number, lanes: Bool): void {
    const stride = bytes % 4 === 0 ? 4 : 1;
    const offsets = Array.from({ length: bytes / stride }, (_, i) => i * stride);
    this.#touch(binding, address, offsets, lanes, 1);
    when(this.#mayBeUnwritten(binding), () => {
      const start = this.#flagOf(address, lanes);
      when(start.ne(0), () => offsets.forEach((offset) => (stride === 4 ? store.word : store.byte)(start, 0, offset)));
    });
  }

  #mayBeUnwritten(address: Int): Bool {
    return address.sub(this.#checks.unwrittenStart.get()).ltUnsigned(this.#checks.unwrittenBytes.get());
  }

  #flagOf(address: Int, lanes: Bool): Int {
    return lanes.and(this.#mayBeUnwritten(address)).select(address.add(this.#checks.toUnwritten.get()), int(0));
  }

  #touch(binding: Int, address: Int, offsets: readonly number[], lanes: Bool, isWrite: number): void {
    const { watchedStart, watchedBytes, touches } = this.#checks;
    when(rarely(binding.sub(watchedStart.get()).ltUnsigned(watchedBytes.get())), () => {
      const from = address.sub(watchedStart.get());
      const words = new Set(offsets.map((offset) => offset >> 2));
      when(lanes.and(from.ltUnsigned(watchedBytes.get())), () => {
        for (const word of words) store.byte(touches.get().add(from.shr(2).shl(1)), 1, 2 * word + isWrite);
      });
    });
  }
}
