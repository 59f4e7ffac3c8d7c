import type { PRIMITIVE_LOSSES, SAMPLE_LOSSES } from "../kernels/abi/census.ts";

export type PrimitiveLoss = (typeof PRIMITIVE_LOSSES)[number];
export type SampleLoss = (typeof SAMPLE_LOSSES)[number];

export type Range = readonly [least: number, greatest: number];

/** What reached one colour attachment, in samples. */
export interface ColorFunnel {
  readonly location: number;
  readonly image: string;
  readonly written: number;
  /** Those whose stored bits differ afterwards. */
  readonly changed: number;
  /** Those with a NaN in the shader's output. */
  readonly notANumber: number;
  /** That output's red, green, blue and alpha, unless they are integers. A channel that is always NaN has null. */
  readonly source?: readonly (Range | null)[];
}

/** What a draw started with, what came out, and where the rest was lost. A loss that is 0 is left out. */
export interface Funnel {
  readonly vertices: number;
  readonly primitives: number;
  /** Those that came out of the last shader before rasterization. */
  readonly primitivesMade: number;
  readonly primitivesLost: Readonly<Partial<Record<PrimitiveLoss, number>>>;
  readonly primitivesKept: number;
  /** Pixels with a covered sample, for each primitive anew. */
  readonly fragments: number;
  readonly samples: number;
  readonly samplesLost: Readonly<Partial<Record<SampleLoss, number>>>;
  readonly samplesPassed: number;
  /** One for each attachment of the pass. */
  readonly colors: readonly ColorFunnel[];
  /** The x, y, z and w of the finite positions; and x/w, y/w and z/w where w is positive. */
  readonly clipRanges?: readonly Range[];
  readonly normalizedRanges?: readonly Range[];
  /** Of the samples that failed a test: their own depth, and what they were tested against. */
  readonly failed?: Readonly<Partial<Record<"depth" | "storedDepth" | "storedStencil", Range>>>;
}

const LOSS_TEXTS: Readonly<Record<PrimitiveLoss | SampleLoss, string>> = {
  rasterizer_discard: "dropped by rasterizerDiscardEnable",
  not_finite: "with a NaN or infinite position",
  behind_eye: "behind the eye",
  beside_view: "beside the view",
  too_near: "before the near plane",
  too_far: "past the far plane",
  clip_distance: "beyond a clip or cull distance",
  no_layer: "in a layer that the pass lacks",
  no_area: "without area",
  face_culling: "culled by their winding",
  scissor: "outside the scissor",
  too_small: "too small to cover a sample",
  depth_bounds: "failed the depth bounds test",
  stencil_test: "failed the stencil test",
  depth_test: "failed the depth test",
  fragment_shader: "dropped by the fragment shader",
};

/** A line of a funnel as it is shown: how many got so far, or how many of those above it were lost, and how. */
export interface FunnelRow {
  readonly count: number;
  readonly text: string;
  readonly isLoss: boolean;
}

export const lossRows = (lost: Funnel["primitivesLost"] | Funnel["samplesLost"]): FunnelRow[] =>
  Object.entries(lost).map(([loss, count]) => ({
    count,
    text: LOSS_TEXTS[loss as keyof typeof LOSS_TEXTS],
    isLoss: true,
  }));

const singular = (text: string) => text.replace(/^vertices/, "vertex").replace(/^(primitive|fragment|sample)s/, "$1");

/** From the vertices down to the attachments. */
export function funnelRows(funnel: Funnel): FunnelRow[] {
  const { vertices, primitives, primitivesMade, fragments, samples } = funnel;
  const row = (count: number, text: string, isShown = true, isLoss = false) =>
    isShown ? [{ count, text: count === 1 ? singular(text) : text, isLoss }] : [];
  const unit = samples === fragments ? "fragments" : "samples";
  return [
    ...row(vertices, "vertices", vertices > 0 || primitives === 0),
    ...row(primitives, "primitives"),
    ...row(primitivesMade, "primitives made by shaders", primitivesMade !== primitives),
    ...lossRows(funnel.primitivesLost),
    ...row(funnel.primitivesKept, "primitives rasterized"),
    ...row(fragments, "fragments"),
    ...row(samples, "samples", samples !== fragments),
    ...lossRows(funnel.samplesLost),
    ...row(funnel.samplesPassed, `${unit} passed`),
    ...funnel.colors.flatMap(({ image, written, changed, notANumber }) => [
      ...row(funnel.samplesPassed - written, `not written to "${image}"`, written < funnel.samplesPassed, true),
      ...row(written - changed, `left "${image}" as it was`, changed < written, true),
      ...row(changed, `${unit} changed "${image}"`),
      ...row(notANumber, `of those written had a NaN`, notANumber > 0),
    ]),
  ];
}
