import type { Attachment } from "../commands/command-buffer.ts";
import { number, rect } from "../commands/phrases.ts";
import type { SampleHistory } from "../device/pixel-watch.ts";
import { planeFormat, shaderType } from "../vulkan/formats.ts";
import { readTexel } from "../vulkan/texel.ts";
import type { EarlyLoss } from "./find-lost-samples.ts";
import { readScalar } from "./read-block.ts";

type Rejection = EarlyLoss | "fragment_shader" | "depth_bounds" | "stencil_test" | "depth_test";

/** What became of one sample of one primitive. */
export interface SampleFate {
  readonly drawId: number;
  readonly instanceIndex: number;
  readonly primitive: number;
  /** Tells apart what tessellation or a geometry shader has made of that primitive. */
  readonly part?: number;
  readonly sample: number;
  readonly frontFacing: boolean;
  readonly depth: number;
  /** Absent if the sample passed. */
  readonly rejectedBy?: Rejection;
  readonly reason?: string;
  /** The shader's output, and the attachment's stored value after blending. */
  readonly colors: readonly {
    readonly location: number;
    readonly output: readonly number[];
    readonly stored: readonly number[];
  }[];
}

/** With `loss`, one that never reached a tile, in its `viewport`. */
export type WatchedSample = SampleHistory & { readonly loss?: EarlyLoss; readonly viewport?: number };

function storedValue(attachment: Attachment | null | undefined, words: readonly number[]): number[] {
  if (!attachment) return [];
  const { image, aspect } = attachment.target;
  return readTexel(planeFormat(image.format, aspect), new DataView(Uint32Array.from(words).buffer), 0);
}

function rejection({ loss, keptByShader, tests }: WatchedSample): Rejection | undefined {
  if (loss) return loss;
  if (keptByShader === false) return "fragment_shader";
  if (!tests) return undefined;
  if (!tests.boundsPassed) return "depth_bounds";
  return !tests.stencilPassed ? "stencil_test" : !tests.depthPassed ? "depth_test" : undefined;
}

function reason(
  by: Rejection,
  { pass, draw: { state, values }, backFacing, depth, tests, viewport = 0 }: WatchedSample,
): string {
  const face = backFacing ? "back" : "front";
  const stored = number(storedValue(pass.depth, [tests?.storedDepth ?? 0])[0] ?? 0);
  const { reference, compareMask } = values[face];
  const { minDepth, maxDepth } = values.viewports[viewport];
  const dropping = [
    state.fragment?.reflection.discards && "discard",
    state.fragment?.reflection.builtInOutputs.has("SampleMask") && "gl_SampleMask",
    state.multisample.alphaToCoverageEnable && "alpha to coverage",
  ];
  return {
    rasterizer_discard: "rasterizerDiscardEnable is set",
    depth_clip: `it is beyond the ${(depth - minDepth) * (maxDepth - minDepth) < 0 ? "near" : "far"} plane`,
    face_culling: `it is a ${face} face, with cullMode ${state.rasterization.cullMode} and frontFace ${state.rasterization.frontFace}`,
    scissor: `the scissor is ${rect(values.scissors[viewport])}`,
    sample_mask: `the mask is 0x${state.multisample.sampleMask.toString(16)}`,
    fragment_shader: dropping.filter(Boolean).join(" or "),
    depth_bounds: `the stored ${stored} is outside ${values.depthBounds.map(number).join(" to ")}`,
    stencil_test: `reference ${reference} fails ${state.depthStencil[face].compareOp} against the stored ${tests?.storedStencil}${compareMask === 0xff ? "" : `, under mask 0x${compareMask.toString(16)}`}`,
    depth_test: `fails ${state.depthStencil.depthCompareOp} against the stored ${stored}`,
  }[by];
}

/** Turns what the device logged of a sample into values and a reason. */
export function sampleFate(watched: WatchedSample): SampleFate {
  const { pass, drawIndex, instance, primitive, part, sample, backFacing, depth } = watched;
  const rejectedBy = rejection(watched);
  const colors = watched.colors.map(({ location, source, stored }) => {
    const attachment = pass.colors[location];
    const scalar = { kind: attachment ? shaderType(attachment.target.image.format) : "float", bits: 32 } as const;
    const bytes = new Uint8Array(Uint32Array.from(source).buffer);
    return {
      location,
      output: source.map((_, i) => readScalar(scalar, bytes, 4 * i)),
      stored: storedValue(attachment, stored),
    };
  });
  return {
    drawId: drawIndex,
    instanceIndex: instance,
    primitive,
    ...(part !== undefined && { part }),
    sample,
    frontFacing: !backFacing,
    depth,
    rejectedBy,
    reason: rejectedBy && reason(rejectedBy, watched),
    colors,
  };
}
