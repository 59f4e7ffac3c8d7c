import type { Int } from "../../jit/build/mod.ts";
import { forRange, int, load, loop, store, variable, when } from "../../jit/build/mod.ts";

const ENDED = -1;

/** The frames of some coroutines, one after another. */
export interface Frames {
  readonly count: number;
  readonly start: Int;
  readonly bytes: Int;
}

/** Runs each coroutine to its next barrier, round after round, until all have ended. `resume` calls one. */
export function takeTurns({ count, start, bytes }: Frames, resume: (number: Int, frame: Int) => Int): void {
  const forEachFrame = (visit: (frame: Int, number: Int) => void) =>
    forRange(0, count, 1, (number) => visit(start.add(number.mul(bytes)), number));

  forEachFrame((frame) => store.word(frame, 0));
  loop(({ exitIf }) => {
    const waiting = variable(int(0));
    forEachFrame((frame, number) =>
      when(load.word(frame).ne(ENDED), () => {
        const suspended = resume(number, frame);
        when(suspended.eq(0), () => store.word(frame, ENDED));
        waiting.update((any) => any.or(suspended));
      }),
    );
    exitIf(waiting.get().eq(0));
  });
}
