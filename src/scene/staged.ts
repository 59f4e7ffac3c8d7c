/** The turn of a `repeat`, and of the ones around it. */
export interface Iteration {
  readonly variable: string;
  readonly value: number;
  readonly outer?: Iteration;
}

/** Such as `row = 1, i = 4`, outermost first. */
export function describeIteration({ variable, value, outer }: Iteration): string {
  return `${outer ? `${describeIteration(outer)}, ` : ""}${variable} = ${value}`;
}

/** All that a scene's values can vary with. It is handed to them, so that reading one changes nothing in the scene. */
export interface Moment {
  readonly frame: number;
  readonly iteration?: Iteration;
  /** What the params that use the frame come to in it. */
  readonly params: ReadonlyMap<Staged<unknown>, unknown>;
}

/** The first frame, before any param is worked out. */
export const START: Moment = { frame: 0, params: new Map() };

/**
 * A value that is checked and compiled once, and then read for each frame and each turn of a `repeat`. One that does
 * not vary is worked out at once, and is the same object every time.
 */
export interface Staged<T> {
  readonly varies: boolean;
  get(moment: Moment): T;
}

/** A value that is the same in every frame and every turn. */
export function constant<T>(value: T): Staged<T> {
  return { varies: false, get: () => value };
}

/** The value of one that does not vary. */
export const settled = <T>(staged: Staged<T>): T => staged.get(START);

/** A value that `get` works out from `inputs`. */
export function derived<T>(inputs: readonly Staged<unknown>[], get: (moment: Moment) => T): Staged<T> {
  return inputs.some(({ varies }) => varies) ? { varies: true, get } : constant(get(START));
}

/** A value that is worked out once for a frame, and then found among the moment's params. */
export function oncePerFrame<T>(staged: Staged<T>): Staged<T> {
  return { varies: true, get: (moment) => (moment.params.get(staged) as T | undefined) ?? staged.get(moment) };
}

/** The variable of the innermost `repeat` that has this name. */
export function repeatVariable(name: string): Staged<number> {
  const valueIn = (turn?: Iteration): number => (!turn ? 0 : turn.variable === name ? turn.value : valueIn(turn.outer));
  return { varies: true, get: ({ iteration }) => valueIn(iteration) };
}
