/**
 * A value that is checked and compiled once, and then read for each frame and each turn of a `repeat`. One that does
 * not vary is worked out at once, and is the same object every time.
 */
export interface Staged<T> {
  readonly varies: boolean;
  get(): T;
}

/** A value that is the same in every frame and every turn. */
export function constant<T>(value: T): Staged<T> {
  return { varies: false, get: () => value };
}

/** A value that `get` works out from `inputs`. */
export function derived<T>(inputs: readonly Staged<unknown>[], get: () => T): Staged<T> {
  return inputs.some(({ varies }) => varies) ? { varies: true, get } : constant(get());
}

/** What varies in the first place: the frame, a `repeat` variable, or a param that uses the frame. */
export class Variable<T> implements Staged<T> {
  readonly varies = true;
  value: T;

  constructor(value: T) {
    this.value = value;
  }

  get(): T {
    return this.value;
  }
}
