import type { BeginPass, Draw, Operation, Origin } from "../commands/command-buffer.ts";
import type { SampleHistory } from "../device/pixel-watch.ts";
import type { Replay } from "./replay.ts";
import { containsPixel, type Pixel } from "./replay.ts";

/** What can take a sample from a primitive before there is a fragment. */
export type EarlyLoss = "rasterizer_discard" | "depth_clip" | "face_culling" | "scissor" | "sample_mask";

/** The same geometry on one pixel of one viewport, with nothing that could reject it, and no fragment shader. */
function unhindered(draw: Origin & Draw, [x, y]: Pixel, viewport: number): Origin & Draw {
  const { state, values } = draw;
  return {
    ...draw,
    state: {
      ...state,
      fragment: undefined,
      rasterization: {
        ...state.rasterization,
        rasterizerDiscardEnable: false,
        cullMode: "none",
        depthClampEnable: true,
      },
      multisample: { ...state.multisample, sampleMask: -1 },
    },
    values: { ...values, scissors: values.scissors.map((_, i) => [x, y, Number(i === viewport), 1]) },
  };
}

function explain(
  { state, values }: Draw,
  { backFacing, depth, sample }: SampleHistory,
  pixel: Pixel,
  viewport: number,
): EarlyLoss | undefined {
  const { rasterizerDiscardEnable, depthClampEnable, cullMode } = state.rasterization;
  const { minDepth, maxDepth } = values.viewports[viewport];
  const isPolygon = state.corners === 3;
  if (rasterizerDiscardEnable) return "rasterizer_discard";
  if (!depthClampEnable && (depth - minDepth) * (depth - maxDepth) > 0) return "depth_clip";
  if (isPolygon && cullMode.includes(backFacing ? "back" : "front")) return "face_culling";
  if (!containsPixel(values.scissors[viewport], pixel)) return "scissor";
  return (state.multisample.sampleMask >> sample) & 1 ? undefined : "sample_mask";
}

/**
 * Finds the samples that never reached a tile. Each of the passes is followed by one without attachments that draws
 * its geometry unhindered, so the rest of the frame still sees what the real pass drew.
 */
export function findLostSamples(replay: Replay, passes: ReadonlySet<BeginPass>, pixel: Pixel) {
  const originals = new Map<Draw, Pick<SampleHistory, "pass" | "draw"> & { viewport: number }>();
  const commands: Operation[] = [];
  const unconditional: Operation = { command: "inspect", kind: "endConditional" };
  let condition: Operation = unconditional;
  let shadow: { pass: BeginPass; commands: Operation[] } | undefined;
  for (const operation of replay.commands) {
    commands.push(operation);
    if (operation.kind === "beginConditional" || operation.kind === "endConditional") condition = operation;
    else if (operation.kind === "beginPass") {
      const bare = { ...operation, colors: [], depth: undefined, stencil: undefined };
      shadow = passes.has(operation) ? { pass: operation, commands: [bare] } : undefined;
    } else if (shadow && operation.kind === "draw") {
      for (const viewport of operation.values.viewports.keys()) {
        const draw = unhindered(operation, pixel, viewport);
        originals.set(draw, { pass: shadow.pass, draw: operation, viewport });
        shadow.commands.push(condition, draw);
      }
    } else if (shadow && operation.kind === "endPass") {
      for (const each of [...shadow.commands, operation, condition]) commands.push(each);
    }
  }

  const { samples = [], truncated = false } = replay.experiment(commands, { watchPixel: pixel }).pixelHistory ?? {};
  const lost = samples.flatMap((sample) => {
    const original = originals.get(sample.draw);
    const loss = original && explain(original.draw, sample, pixel, original.viewport);
    return loss ? [{ ...sample, ...original, loss }] : [];
  });
  return { lost, truncated };
}
