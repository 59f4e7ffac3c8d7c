// Verdicts on draws that cover no sample.

import { counted as countOf, grouped } from "../../base/quantities.ts";
import { type BeginPass, type Draw, lastStage } from "../../commands/command-buffer.ts";
import { rect } from "../../commands/phrases.ts";
import { lossRows, type PrimitiveLoss } from "../../report/funnel.ts";
import type { Finding } from "../finding.ts";
import { firstGiven } from "../places.ts";
import { share, short } from "../wording.ts";
import { type CountedDraw, primitiveNoun } from "./counted-draw.ts";
import { misplaced } from "./misplaced.ts";

function nothingAssembled(counted: CountedDraw): Finding {
  const { draw, funnel } = counted;
  const { parameters, command, state, at } = draw;
  if (funnel.vertices > 0) {
    return {
      message: `${command} has ${funnel.vertices === 1 ? "1 vertex" : `${grouped(funnel.vertices)} vertices`}, too few for a primitive of a ${state.topology}`,
      at,
      help: "the count is of vertices or indices, not of primitives",
    };
  }
  if (parameters.from === "command") {
    const key = parameters.count > 0 ? "instanceCount" : draw.indices ? "indexCount" : "vertexCount";
    return { message: `${command} is empty: its ${key} is 0`, at };
  }
  if (parameters.from === "grid" && parameters.groupCount.includes(0))
    return { message: `${command} is empty: its group counts are ${parameters.groupCount.join("×")}`, at };
  if (state.stages[0].stage !== "vertex") return nothingMade(counted);
  const { buffer } =
    parameters.from === "buffer" ? parameters.commands : parameters.from === "byteCount" ? parameters.counter : {};
  return {
    message: `${command} is empty: the arguments that it finds in "${buffer?.name}" come to 0 vertices`,
    at,
    help: "the counts of draws, of vertices and of instances must each be at least 1",
  };
}

function nothingMade({ draw: { state }, funnel }: CountedDraw): Finding {
  const shader = lastStage(state);
  const control = state.stages.find(({ stage }) => stage === "tessellation_control");
  if (control && shader.stage === "tessellation_evaluation") {
    return {
      message: `tessellation drops ${share(funnel.primitives, funnel.primitives, "patch").replace("patchs", "patches")}`,
      at: control.at,
      mayBeOfZero: true,
      help: "set every gl_TessLevelOuter that the patch has: a level of 0 or NaN drops it",
    };
  }
  const help =
    shader.stage === "mesh"
      ? "call SetMeshOutputsEXT with counts above 0, and check what a task shader gives to EmitMeshTasksEXT"
      : "call EmitVertex for each corner before EndPrimitive, and check max_vertices";
  return {
    message: `${shader.stage} shader "${shader.name}" makes no primitive`,
    at: shader.at,
    help,
    mayBeOfZero: true,
  };
}

function culled(subject: string, { draw, places }: CountedDraw): Finding {
  const { cullMode, frontFace } = draw.state.rasterization;
  const cullAt = places.state(draw, "cull_mode", ({ rasterization }) => rasterization.at("cullMode"));
  if (cullMode === "front_and_back")
    return {
      message: `${subject} culled, as cullMode is front_and_back`,
      at: cullAt,
      help: "give cullMode: back, or none",
    };
  const other = frontFace === "clockwise" ? "counter_clockwise" : "clockwise";
  const winding = (cullMode === "back" ? other : frontFace).replace("_", "-");
  const flipped = draw.values.viewports.some(({ height }) => height < 0);
  return {
    message: `${subject} culled: wound ${winding} on the screen, with frontFace ${frontFace} and cullMode ${cullMode}`,
    at:
      cullMode === "front"
        ? cullAt
        : places.state(draw, "front_face", ({ rasterization }) => firstGiven(rasterization, "frontFace", "cullMode")),
    notes: flipped ? [{ message: "the viewport's negative height turns the winding round" }] : [],
    help: `give ${cullMode === "front" ? "cullMode: back" : `frontFace: ${other}`}, reverse the order of the vertices, or give cullMode: none`,
  };
}

function viewportMisses({ values }: Draw, { area }: BeginPass): boolean {
  const misses = (start: number, length: number, axis: number) =>
    Math.min(start, start + length) >= area[axis] + area[axis + 2] ||
    Math.max(start, start + length) <= area[axis] + 0.5;
  return values.viewports.every(({ x, y, width, height }) => misses(x, width, 0) || misses(y, height, 1));
}

function scissored(subject: string, { draw, pass, places }: CountedDraw): Finding {
  const [[scissor], [{ x, y, width, height }]] = [draw.values.scissors, draw.values.viewports];
  const missesArea = viewportMisses(draw, pass);
  const setScissor = places.lastBefore(draw, "setScissor", "setScissorWithCount");
  const setViewport = places.lastBefore(draw, "setViewport", "setViewportWithCount");
  const isScissor = setScissor && !missesArea;
  const viewport = `${short(width)}×${short(height)} at ${short(x)},${short(y)}`;
  return {
    message: `${subject} outside ${isScissor ? `the scissor, ${rect(scissor)}` : `the render area, ${rect(pass.area)}`}`,
    at: (isScissor ? setScissor : setViewport)?.at ?? pass.at,
    notes: [
      { message: `the viewport is ${viewport}, the scissor ${rect(scissor)} and the render area ${rect(pass.area)}` },
    ],
    help: isScissor
      ? "a scissor is [x, y, width, height] in pixels, and lasts until the next is set"
      : height < 0 && missesArea
        ? `a viewport of negative height starts at its bottom: give it y: ${short(-height)}`
        : "a viewport is in pixels, and lasts until the next is set",
  };
}

const PLACEMENTS = {
  not_finite: "not drawn, for a NaN or an infinity in gl_Position",
  behind_eye: "behind the eye, outside the clip volume",
  beside_view: "outside the clip volume, beside the view",
  too_near: "outside the clip volume, before the near plane",
  too_far: "outside the clip volume, past the far plane",
  no_area: "degenerate, without area",
  too_small: "too small to cover a sample",
} as const;

function lostTo(loss: PrimitiveLoss, subject: string, counted: CountedDraw): Finding {
  const { draw, places, pass } = counted;
  const shader = lastStage(draw.state);
  if (loss !== "rasterizer_discard" && viewportMisses(draw, pass)) return scissored(subject, counted);
  switch (loss) {
    case "rasterizer_discard": {
      const at = places.state(draw, "rasterizer_discard_enable", ({ rasterization }) =>
        rasterization.at("rasterizerDiscardEnable"),
      );
      return { message: `${subject} dropped by rasterizerDiscardEnable`, at, help: "leave it out", isWeak: true };
    }
    case "face_culling":
      return { ...culled(subject, counted), topic: "winding" };
    case "scissor":
      return scissored(subject, counted);
    case "clip_distance":
      return {
        message: `${subject} dropped by a negative gl_ClipDistance or gl_CullDistance`,
        at: shader.at,
        help: "what is kept has a distance of 0 or more",
      };
    case "no_layer":
      return {
        message: `${subject} sent to a gl_Layer that the pass lacks: it has ${countOf(pass.layerCount, "layer")}`,
        at: pass.at,
        help: "give the pass a layerCount",
      };
    default: {
      const isZero = loss === "behind_eye" && counted.funnel.clipRanges?.flat().every((value) => value === 0);
      return misplaced(
        loss,
        `${subject} ${isZero ? "not drawn, as gl_Position is (0, 0, 0, 0)" : PLACEMENTS[loss]}`,
        counted,
      );
    }
  }
}

/** Kept primitives can still miss every sample: slivers, and what clipping leaves nothing of. */
function coversNothing(counted: CountedDraw): Finding {
  const { draw, funnel, pass, places } = counted;
  const { sampleMask } = draw.state.multisample;
  if ((sampleMask & (2 ** pass.samples - 1)) === 0)
    return {
      message: `the sampleMask ${sampleMask} leaves no sample to draw on`,
      at: places.pipeline(draw).multisample.at("sampleMask"),
      help: "leave it out",
    };
  const subject = share(funnel.primitivesKept, funnel.primitivesMade, primitiveNoun(counted));
  const isCut = draw.values.scissors[0].some((side, i) => side !== pass.area[i]);
  const verb = funnel.primitivesKept === 1 ? "is" : "are";
  if (isCut) return scissored(`${subject} ${verb}`, counted);
  const isInside =
    funnel.normalizedRanges?.flat().every((value) => Math.abs(value) <= 1) && (funnel.clipRanges?.[3][0] ?? 0) > 0;
  return misplaced(
    isInside ? "too_small" : "beside_view",
    `${subject} ${verb} ${isInside ? "too thin to cover a sample" : "clipped away, or outside the view"}`,
    counted,
  );
}

/** For a draw without a sample. It names the last loss on the way, since those primitives came nearest to being seen. */
export function whyNoSamples(counted: CountedDraw): Finding {
  const { primitives, primitivesMade, primitivesKept, primitivesLost } = counted.funnel;
  if (primitives === 0) return nothingAssembled(counted);
  if (primitivesMade === 0) return nothingMade(counted);
  const losses = Object.entries(primitivesLost) as [PrimitiveLoss, number][];
  // A mesh has a few triangles without area, or edge on, whatever else is wrong with it.
  const [loss, count = 0] = losses.findLast(([, each]) => each >= primitivesMade / 10) ?? [];
  const subject = `${share(count, primitivesMade, primitiveNoun(counted))} ${count === 1 ? "is" : "are"}`;
  const found = loss && primitivesKept < primitivesMade / 10 ? lostTo(loss, subject, counted) : coversNothing(counted);
  const all = lossRows(primitivesLost).map(({ count, text }) => `${grouped(count)} ${text}`);
  return count === primitivesMade || all.length === 0
    ? found
    : { ...found, notes: [{ message: `lost are ${all.join(", ")}` }, ...(found.notes ?? [])] };
}
