import { bool, type Float, type Four, swizzle } from "../../../jit/build/mod.ts";
import type { InterpolationPoint } from "../../environment.ts";
import { malformed } from "../../spirv/spirv-errors.ts";
import { expectShape } from "../../spirv/types.ts";
import type { Handler, Handlers, Operation } from "../operation.ts";
import { toSingle } from "../values/convert.ts";
import { computing } from "./componentwise.ts";

type Derivative = (value: Float) => Float;

function difference(to: Four<number>, from: Four<number>): Derivative {
  return (value) => swizzle(value, to).sub(swizzle(value, from));
}

// The lanes of a quad are its top left, top right, bottom left and bottom right pixels.
const fineX = difference([1, 1, 3, 3], [0, 0, 2, 2]);
const fineY = difference([2, 3, 2, 3], [0, 1, 0, 1]);
const coarseX = difference([1, 1, 1, 1], [0, 0, 0, 0]);
const coarseY = difference([2, 2, 2, 2], [0, 0, 0, 0]);

function width(x: Derivative, y: Derivative): Derivative {
  return (value) => x(value).abs().add(y(value).abs());
}

function differentiate(derivative: Derivative): Handler {
  return computing((operation) => {
    operation.invocation.requireQuads("a derivative");
    return operation.reals(0).map(toSingle).map(derivative);
  });
}

export const FRAGMENTS: Handlers = {
  DPdx: differentiate(fineX),
  DPdy: differentiate(fineY),
  Fwidth: differentiate(width(fineX, fineY)),
  DPdxFine: differentiate(fineX),
  DPdyFine: differentiate(fineY),
  FwidthFine: differentiate(width(fineX, fineY)),
  DPdxCoarse: differentiate(coarseX),
  DPdyCoarse: differentiate(coarseY),
  FwidthCoarse: differentiate(width(coarseX, coarseY)),
  // The whole of such a shader runs for one quad at a time, in the order of the primitives.
  BeginInvocationInterlockEXT: () => undefined,
  EndInvocationInterlockEXT: () => undefined,
  IsHelperInvocationEXT: ({ invocation }) => [invocation.isHelper()],
  DemoteToHelperInvocation({ invocation }) {
    invocation.requireStage("fragment", "demotion");
    invocation.discarded.set(bool(true));
    return undefined;
  },
};

function interpolate(pointOf: (operation: Operation) => InterpolationPoint): Handler {
  return (operation) => {
    operation.invocation.requireStage("fragment", operation.name);
    const { pointer, type } = operation.pointer(0);
    if (type.storage !== "Input") malformed("only an input can be interpolated");
    expectShape(type.pointee, operation.resultType);
    return pointer.load(type.pointee, pointOf(operation));
  };
}

export const GLSL_INTERPOLATION: Handlers = {
  InterpolateAtCentroid: interpolate(() => "centroid"),
  InterpolateAtSample: interpolate((operation) => ({ sample: operation.word(1) })),
  InterpolateAtOffset: interpolate((operation) => {
    const [x, y] = operation.floats(1, 2);
    return { offset: [x, y] };
  }),
};
