import type { Operation } from "../commands/command-buffer.ts";
import { numberWork } from "../commands/number-work.ts";
import { OFF } from "../commands/phrases.ts";
import { describeOperation } from "./describe-operation.ts";
import { describeState, type State } from "./describe-state.ts";
import { checkChoice } from "./inspect-draw.ts";
import { align, type CommandPlace, commandPlace, placeText } from "./listing-parts.ts";
import type { Replay } from "./replay.ts";

/** What `inspect --dispatch --json` prints. */
export interface InspectedDispatch extends CommandPlace {
  readonly dispatch: number;
  readonly arguments: string;
  /** Empty for a launch of rays. */
  readonly state: State;
}

/** The place in the command buffer of the draw or the dispatch that has a number, and that operation. */
export function findWork({ commands }: Replay, kind: "draw" | "dispatch", number: number): [number, Operation] {
  const places = numberWork(commands).flatMap((work, index) => (work[kind] === undefined ? [] : index));
  checkChoice(`--${kind}`, number, places.length, "the frame");
  return [places[number], commands[places[number]]];
}

export function inspectDispatch(replay: Replay, dispatch: number): InspectedDispatch {
  const [, operation] = findWork(replay, "dispatch", dispatch);
  return {
    dispatch,
    ...commandPlace(operation),
    arguments: describeOperation(operation, replay.extensions),
    state: operation.kind === "dispatch" ? describeState(operation, replay.program) : {},
  };
}

/** The lines that `inspect --dispatch` prints. */
export function dispatchText(inspected: InspectedDispatch): string[] {
  const state = Object.entries(inspected.state).filter(([, text]) => text !== OFF);
  const rows = [[inspected.command, inspected.arguments], ...state];
  return [`Dispatch ${inspected.dispatch}, ${placeText(inspected)}`, ...align(rows, "  ")];
}
