import type { Operation } from "../../commands/command-buffer.ts";
import type { Session } from "../../device/device.ts";
import { Census } from "../../explain/census.ts";
import type { Funnel } from "../../report/funnel.ts";
import { type State, shadersOf } from "../describe-state.ts";
import { readUniforms } from "../inspect-draw.ts";
import { valueText } from "../read-block.ts";
import type { Replay } from "../replay.ts";
import { shortened, stateOf } from "./describe-step.ts";
import type { FrameStep, StepGroup } from "./list-steps.ts";

/** In characters of JSON, which deflates to a fraction of that. */
const MOST_STATE_SIZE = 6 * 2 ** 20;
const NUMBER_SIZE = 3;
const MOST_UNIFORMS = 48;

/** What one run tells of the steps that are listed. */
export interface Survey {
  readonly funnels: ReadonlyMap<Operation | undefined, Funnel>;
  /** A name and a value in turn, as numbers of `texts`. The last steps have none if there is too much. */
  readonly states: ReadonlyMap<FrameStep, readonly number[]>;
  readonly texts: readonly string[];
}

/** Keeps each text of the steps' state once. */
class StateTable {
  readonly states = new Map<FrameStep, number[]>();
  readonly numbers = new Map<string, number>();
  readonly #replay: Replay;
  #size = 0;

  constructor(replay: Replay) {
    this.#replay = replay;
  }

  /** With memory as it is before the steps. No command can write a uniform buffer inside a pass. */
  add(steps: StepGroup, session: Session): void {
    let last: { keys: readonly object[]; uniforms: State } | undefined;
    for (const step of steps) {
      if (this.#size > MOST_STATE_SIZE) return;
      const { operation } = step;
      const keys = operation.kind === "draw" ? [operation.descriptors, ...shadersOf(operation)] : [operation];
      if (keys.length !== last?.keys.length || keys.some((key, i) => key !== last?.keys[i]))
        last = { keys, uniforms: this.#uniformsOf(operation, session) };
      const texts = Object.entries({ ...stateOf(step, this.#replay.program), ...last.uniforms }).flat();
      this.states.set(
        step,
        texts.map((text) => this.#number(shortened(text))),
      );
    }
  }

  #uniformsOf(operation: Operation, session: Session): State {
    if (operation.kind !== "draw" && operation.kind !== "dispatch") return {};
    const values = readUniforms(session, operation, this.#replay.program.buffers);
    const entries = values.slice(0, MOST_UNIFORMS).map((each) => [each.name, valueText(each)]);
    const rest = values.length - MOST_UNIFORMS;
    return Object.fromEntries(rest > 0 ? [...entries, ["more uniforms", `${rest} are left out`]] : entries);
  }

  #number(text: string): number {
    const known = this.numbers.get(text);
    this.#size += NUMBER_SIZE + (known === undefined ? text.length : 0);
    return known ?? this.numbers.set(text, this.numbers.size).size - 1;
  }
}

/** Runs the frame for the funnels and the state of some of its steps. */
export function surveyFrame(replay: Replay, groups: readonly StepGroup[]): Survey {
  const steps = groups.flat();
  // A draw counts for itself, or for the operation of the extension that makes it while it runs.
  const owners = new WeakMap(steps.map(({ operation }) => [operation, operation]));
  let maker: Operation | undefined;
  const census = new Census((draw) => (maker ? owners.set(draw, maker) : owners).get(draw));
  const making = (operation?: Operation) =>
    replay.observe(() => {
      maker = operation;
    });

  const table = new StateTable(replay);
  const starting = new Map(groups.map((group) => [group[0].position, group]));
  const commands = replay.commands.flatMap((operation, position) => {
    const group = starting.get(position);
    const look = group ? [replay.observe((session) => table.add(group, session))] : [];
    const mayDraw = operation.kind === "extension" && owners.has(operation);
    return [...look, ...(mayDraw ? [making(operation), operation, making()] : [operation])];
  });
  replay.experiment(commands, { census });
  const funnels = new Map(census.funnels().map(({ draw, funnel }) => [owners.get(draw), funnel]));
  return { funnels, states: table.states, texts: [...table.numbers.keys()] };
}
