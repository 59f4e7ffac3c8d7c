import { InputError, UnsupportedError } from "../base/errors.ts";
import type { Dispatch, Draw, DrawArguments, Operation, Origin } from "../commands/command-buffer.ts";
import { viewsOf } from "../commands/command-buffer.ts";
import type { Session } from "../device/device.ts";
import { drawArguments, drawCount, type WordReader } from "../device/graphics/cut-draw.ts";
import type { Counters } from "../device/statistics.ts";
import { countPrimitives } from "../render/record-profile.ts";
import { attachmentsOf, describeAttachment, describeOperation } from "./describe-operation.ts";
import { describeState, type State, shadersOf } from "./describe-state.ts";
import { type CommandPlace, commandPlace } from "./listing-parts.ts";
import { type AttributeSource, locateVertex, type VertexSource } from "./locate-vertex.ts";
import { type ProbedVertex, probeVertex, type VertexChoice } from "./probe-vertex.ts";
import { type Buffers, type NamedValue, readBlock } from "./read-block.ts";
import { bytesOf, type Replay, wordAt } from "./replay.ts";

export interface InspectedVertex extends VertexChoice, VertexSource, Pick<ProbedVertex, "outputs"> {
  /** Those of the draw that `drawId` names. */
  readonly arguments: DrawArguments;
  readonly attributes: readonly (AttributeSource & { readonly value: readonly number[] })[];
  /** Its x, y and depth in the framebuffer, if w is positive and the vertex shader is the last. */
  readonly window?: readonly number[];
  /** The planes of the view volume that it is beyond. */
  readonly outside: readonly string[];
}

/** What `inspect --draw --json` prints. */
export interface InspectedDraw extends CommandPlace {
  readonly draw: number;
  readonly arguments: string;
  readonly state: State;
  readonly uniforms: readonly NamedValue[];
  /** Absent if conditional rendering skipped the draw. */
  readonly counts?: ReturnType<typeof countsOf>;
  /** Absent if the draw has none. */
  readonly vertex?: InspectedVertex;
}

/** What ends the pass of a draw, and any condition on it. */
const CLOSING: readonly Operation[] = [
  { command: "inspect", kind: "endPass" },
  { command: "inspect", kind: "endConditional" },
];

/** Refuses a number that was asked for and does not exist. */
export function checkChoice(flag: string, chosen: number | undefined, count: number, owner: string): void {
  if (chosen === undefined || chosen < count) return;
  const choices = count === 0 ? "none" : count === 1 ? "only 0" : `0 to ${count - 1}`;
  throw new InputError(`there is no ${flag} ${chosen}: ${owner} has ${choices}`);
}

function countsOf(counters: Counters) {
  return { ...countPrimitives(counters), fragments: counters.fragmentsCovered, samplesPassed: counters.samplesPassed };
}

/** The members of the uniform blocks that its shaders use, as they are in memory now. */
export function readUniforms(session: Session, draw: Draw | Dispatch, buffers: Buffers): NamedValue[] {
  const values = shadersOf(draw).flatMap(({ reflection }) =>
    reflection.descriptors.flatMap(({ type, used, block, set, binding }) => {
      if (type !== "uniform_buffer" || !used || !block) return [];
      const { elements = [] } = draw.descriptors.find((each) => each.set === set && each.binding === binding) ?? {};
      return elements.flatMap(({ range }, i) =>
        readBlock(block, range ? bytesOf(session, range) : new Uint8Array(), buffers).map(({ name, ...rest }) => ({
          name: `${block.name}${elements.length > 1 ? `[${i}]` : ""}.${name}`,
          ...rest,
        })),
      );
    }),
  );
  // Both stages often declare the same block.
  return [...new Map(values.map((each) => [JSON.stringify(each), each])).values()];
}

/** The first vertex, unless another was asked for. Undefined if none was, and the draw is empty. */
function chooseVertex(session: Session, draw: Draw, wanted: Partial<VertexChoice>) {
  const { drawId = 0, vertex = 0, instance = 0 } = wanted;
  const isAsked = Object.values(wanted).some((each) => each !== undefined);
  if (draw.state.stages[0].stage !== "vertex") {
    if (isAsked) throw new UnsupportedError("a vertex of a mesh shader cannot be followed");
    return undefined;
  }
  const read: WordReader = ({ buffer, offset }, more) => wordAt(session, { buffer, offset: offset + more });
  const exists = (flag: string, chosen: number, count: number) => {
    if (isAsked) checkChoice(flag, chosen, count, "the draw");
    return chosen < count;
  };
  if (!exists("--draw-id", drawId, drawCount(draw, read))) return undefined;
  const { count, instanceCount, first, vertexOffset, firstInstance } = drawArguments(draw, drawId, read);
  if (!exists("--vertex", vertex, count) || !exists("--instance", instance, instanceCount)) return undefined;
  const choice = { drawId, vertex, instance };
  const given = { count, instanceCount, first, vertexOffset, firstInstance };
  return { choice, given, source: locateVertex(session, draw, given, choice) };
}

/** Nowhere, if a later shader decides that. */
function placeInView(
  { state, values: { viewports } }: Draw,
  outputs: ProbedVertex["outputs"],
): Pick<InspectedVertex, "window" | "outside"> {
  if (state.stages.length > 1) return { outside: [] };
  const output = (wanted: string) => outputs.find(({ name }) => name === wanted)?.value ?? [];
  const [x = 0, y = 0, z = 0, w = 0] = output("gl_Position");
  const viewport = viewports[output("gl_ViewportIndex")[0]] ?? viewports[0];
  const depthPlanes = state.rasterization.depthClampEnable ? {} : { "z ≥ 0": z >= 0, "z ≤ w": z <= w };
  const planes = {
    "w > 0": w > 0,
    "x ≥ −w": x >= -w,
    "x ≤ w": x <= w,
    "y ≥ −w": y >= -w,
    "y ≤ w": y <= w,
    ...depthPlanes,
  };
  const window = [
    viewport.x + (viewport.width * (x / w + 1)) / 2,
    viewport.y + (viewport.height * (y / w + 1)) / 2,
    viewport.minDepth + ((viewport.maxDepth - viewport.minDepth) * z) / w,
  ];
  return {
    window: w > 0 ? window : undefined,
    outside: Object.entries(planes).flatMap(([plane, holds]) => (holds ? [] : plane)),
  };
}

/** The state of the frame's draw with this number, what it drew, and the way of one vertex through it. */
export function inspectDraw(replay: Replay, number: number, wanted: Partial<VertexChoice> = {}): InspectedDraw {
  const draws = replay.commands.filter((each): each is Origin & Draw => each.kind === "draw");
  checkChoice("--draw", number, draws.length, "the frame");
  const draw = draws[number];
  const before = replay.commands.slice(0, replay.commands.indexOf(draw));
  const pass = before.findLast((each) => each.kind === "beginPass");
  const attachments = (pass ? attachmentsOf(pass) : []).map(([role, each]) => [role, describeAttachment(each)]);

  const found: { uniforms: NamedValue[]; chosen?: ReturnType<typeof chooseVertex> } = { uniforms: [] };
  const look = replay.observe((session) => {
    found.uniforms = readUniforms(session, draw, replay.program.buffers);
    found.chosen = chooseVertex(session, draw, wanted);
  });
  const { steps } = replay.run([...before, look, draw, ...CLOSING], { profile: true });
  const work = steps.at(-1)?.work.find(({ origin }) => origin === draw);

  const inspected: InspectedDraw = {
    draw: number,
    ...commandPlace(draw),
    arguments: describeOperation(draw, replay.extensions),
    state: { ...describeState(draw, replay.program), ...Object.fromEntries(attachments) },
    uniforms: found.uniforms,
    counts: work && countsOf(work.counters),
  };
  if (!found.chosen) return inspected;
  const { choice, given, source } = found.chosen;
  const { fetched, outputs } = probeVertex(replay, [...before, ...CLOSING], draw, given, {
    ...choice,
    view: pass ? viewsOf(pass)[0] : 0,
  });
  const attributes = source.attributes.map((each, i) => ({ ...each, value: fetched[i] }));
  const view = placeInView(draw, outputs);
  return { ...inspected, vertex: { ...choice, arguments: given, ...source, attributes, outputs, ...view } };
}
