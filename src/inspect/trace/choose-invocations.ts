// From the flags of `inspect` to the invocations that they name.

import { InputError } from "../../base/errors.ts";
import type { Dispatch } from "../../commands/command-buffer.ts";
import { numberWork } from "../../commands/number-work.ts";
import type { TraceRays } from "../../extensions/ray-tracing/record/operations.ts";
import { coordinatesOf, type Identity, identityAt } from "../../shader/debug/identity.ts";
import type { Shader, Stage } from "../../shader/shader.ts";
import { findWork } from "../inspect-dispatch.ts";
import type { InspectedDraw } from "../inspect-draw.ts";
import type { InspectedPixel } from "../inspect-pixel.ts";
import type { Replay } from "../replay.ts";
import type { SampleFate } from "../sample-fate.ts";

/** Some invocations of a frame. It is plain data, so it holds for the same scene when that is compiled again. */
export interface Choice {
  /** By their places in the command buffer. */
  readonly commands: ReadonlySet<number>;
  /** Absent for all the stages of a ray tracing pipeline. */
  readonly stage?: Stage;
  /** The names of the shaders; absent if it is not known which will run. */
  readonly shaders?: ReadonlySet<string>;
  readonly wanted: Partial<Identity>;
  /** For a pixel: the fates of its fragments, by the number of their draw. Those that a test rejected are passed over. */
  readonly fates?: ReadonlyMap<number, readonly SampleFate[]>;
}

const namesOf = (shaders: readonly (Shader | undefined)[]) => new Set(shaders.flatMap((each) => each?.name ?? []));

function wantedAt(stage: Stage, invocation: readonly number[]): Partial<Identity> {
  const names = coordinatesOf(stage);
  if (invocation.length > names.length)
    throw new InputError(`--invocation of a ${stage} shader takes ${names.join(",").toUpperCase()}`);
  return identityAt(stage, invocation);
}

/** The fragments of a pixel; with `draw`, those of that draw, whether a test rejected them or not. */
export function choosePixel(
  replay: Replay,
  { pixel: [x, y, layer = 0], passes }: InspectedPixel,
  draw?: number,
): Choice {
  const events = passes.flatMap((pass) => pass.events).filter((event) => event.kind === "draw");
  const fates = new Map(
    events.flatMap((event) => (event.draw === undefined ? [] : [[event.draw, event.samples] as const])),
  );
  const hasGenerated = draw === undefined && events.some((event) => event.draw === undefined);
  if (draw !== undefined) findWork(replay, "draw", draw);
  const numbers = numberWork(replay.commands);
  const chosen = [...replay.commands.entries()].filter(([index, { kind }]) => {
    const own = numbers[index].draw;
    return own === undefined
      ? hasGenerated && kind === "extension"
      : draw === undefined
        ? fates.has(own)
        : own === draw;
  });
  return {
    commands: new Set(chosen.map(([index]) => index)),
    stage: "fragment",
    shaders: hasGenerated
      ? undefined
      : namesOf(chosen.map(([, each]) => (each.kind === "draw" ? each.state.fragment : undefined))),
    wanted: { x, y, layer },
    fates: draw === undefined ? fates : undefined,
  };
}

/** The vertex that `inspectDraw` has followed; or an invocation of another stage before rasterization. */
export function chooseInDraw(
  replay: Replay,
  { draw, vertex }: InspectedDraw,
  named?: Stage,
  invocation?: readonly number[],
): Choice {
  const [index, operation] = findWork(replay, "draw", draw);
  const stages = operation.kind === "draw" ? operation.state.stages : [];
  const shader = stages.find(({ stage }) => (named ? stage === named : stage === "vertex" || stage === "mesh"));
  if (!shader) {
    throw new InputError(`draw ${draw} has no ${named} shader before rasterization`, {
      help: `it has ${stages.map(({ stage }) => stage).join(", ")}; for the fragment shader, give --pixel`,
    });
  }
  const { stage } = shader;
  const chosen = { commands: new Set([index]), stage, shaders: namesOf([shader]) };
  if (stage !== "vertex" || invocation)
    return { ...chosen, wanted: wantedAt(stage, invocation ?? coordinatesOf(stage).map(() => 0)) };
  if (!vertex) return { ...chosen, commands: new Set(), wanted: {} };
  return { ...chosen, wanted: { vertex: vertex.vertexIndex, instance: vertex.instanceIndex, drawId: vertex.drawId } };
}

const firstOf = ({ baseGroup, shader }: Dispatch) =>
  baseGroup.map((group, axis) => group * shader.reflection.workgroupSize[axis]);

/** An invocation of a dispatch, by its global ID; or all the shaders that run for one ray of a launch. */
export function chooseInDispatch(replay: Replay, number: number, given?: readonly number[]): Choice {
  const [index, operation] = findWork(replay, "dispatch", number);
  const invocation = given ?? (operation.kind === "dispatch" ? firstOf(operation) : []);
  const [commands, wanted] = [new Set([index]), wantedAt("compute", invocation)];
  if (operation.kind !== "dispatch")
    return { commands, wanted, shaders: namesOf((operation as Partial<TraceRays>).shaders ?? []) };
  const { shader, groupCount, baseGroup } = operation;
  if (!("buffer" in groupCount)) {
    const size = shader.reflection.workgroupSize;
    const ranges = size.map((length, axis) => [
      baseGroup[axis] * length,
      (baseGroup[axis] + groupCount[axis]) * length - 1,
    ]);
    const place = ranges.map((_, axis) => invocation[axis] ?? 0);
    if (ranges.some(([first, last], axis) => place[axis] < first || place[axis] > last)) {
      const [first, last] = [0, 1].map((end) => ranges.map((range) => range[end]));
      const all = groupCount.includes(0) ? "none" : `${first} to ${last}`;
      throw new InputError(`there is no --invocation ${place}: the dispatch has ${all}`);
    }
  }
  return { commands, wanted, stage: "compute", shaders: namesOf([shader]) };
}
