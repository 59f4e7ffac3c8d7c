// Verdicts on draws whose samples all fail a test, or are dropped by their shader.

import { grouped } from "../../base/quantities.ts";
import { lossRows, type SampleLoss } from "../../report/funnel.ts";
import type { CompareOp } from "../../vulkan/enums.ts";
import type { Finding } from "../finding.ts";
import { firstGiven } from "../places.ts";
import { firstLine, outputLine } from "../shader-code.ts";
import { share, spread } from "../wording.ts";
import { type CountedDraw, sampleNoun } from "./counted-draw.ts";
import { matricesOf } from "./matrices.ts";

const RELATIONS: Readonly<Record<CompareOp, string>> = {
  never: "never passed, whatever",
  less: "not less than",
  equal: "not equal to",
  less_or_equal: "greater than",
  greater: "not greater than",
  not_equal: "equal to",
  greater_or_equal: "less than",
  always: "tested against",
};

function failedDepth(subject: string, counted: CountedDraw): Finding {
  const { draw, pass, places, funnel } = counted;
  const { depthCompareOp: op } = draw.state.depthStencil;
  const { depth = [0, 0], storedDepth = [0, 0] } = funnel.failed ?? {};
  const [clear] = pass.depth?.clear ?? [];
  const testAt = places.state(draw, "depth_compare_op", ({ depthStencil }) =>
    firstGiven(depthStencil, "depthCompareOp", "depthTestEnable"),
  );
  const attachment = pass.depth && places.attachment(pass, pass.depth.target);
  const isAsCleared = clear !== undefined && storedDepth.every((value) => Math.abs(value - clear) < 1e-4);
  const isEqual = spread(depth) === spread(storedDepth) && /^(less|greater)$/.test(op);
  const cause = (): Pick<Finding, "at" | "help"> => {
    if (op === "never") return { at: testAt, help: "give depthCompareOp: less" };
    const camera =
      isEqual &&
      clear === 1 &&
      isAsCleared &&
      matricesOf(counted).find(({ text }) => /perspective\(.*, *0(\.0*)? *,/.test(text.split("lookAt")[0]));
    if (camera)
      return {
        at: camera.at,
        help: "a perspective whose near is 0 puts everything at depth 1: give it a near above 0",
      };
    if (isEqual) return { at: testAt, help: `equal depths fail ${op}: give depthCompareOp: ${op}_or_equal` };
    if (isAsCleared && op.startsWith("less"))
      return { at: attachment?.at("clearValue"), help: "clear the depth to 1, which is the far plane" };
    if (isAsCleared) return { at: testAt, help: "give depthCompareOp: less; or, for reversed depth, clear to 0" };
    if (clear === undefined)
      return {
        at: attachment?.at(),
        help: "the pass keeps the depth that the image had: give the attachment a clearValue",
      };
    return {
      at: draw.at,
      help: "an earlier draw has written a depth that hides it: move one of them, or turn off that one's depthWriteEnable",
    };
  };
  const { at = testAt, help } = cause();
  return {
    message: `${subject} the depth test (${op}): a depth of ${spread(depth)} is ${RELATIONS[op]} the stored ${spread(storedDepth)}`,
    at,
    notes: at === testAt ? [] : [{ message: "the test is set here", at: testAt }],
    help,
  };
}

function failedStencil(subject: string, { draw, places, funnel }: CountedDraw): Finding {
  const faces = (["front", "back"] as const).map((face) => {
    const { reference, compareMask } = draw.values[face];
    return `${draw.state.depthStencil[face].compareOp} with reference ${reference}${compareMask === 255 ? "" : ` and compareMask ${compareMask}`}`;
  });
  const isNever = faces.some((each) => each.startsWith("never"));
  const test = faces[0] === faces[1] ? faces[0] : `${faces[0]} for front faces and ${faces[1]} for back faces`;
  return {
    message: `${subject} the stencil test, which is ${test}, against the stored ${spread(funnel.failed?.storedStencil ?? [0, 0])}`,
    at: places.state(draw, "stencil_op", ({ depthStencil }) =>
      firstGiven(depthStencil, "front", "back", "stencilTestEnable"),
    ),
    help: isNever
      ? "give both front and back a compareOp: one that is left out is never"
      : "check the reference, the attachment's clearValue, and the passOp of the draw that marks the stencil",
  };
}

function dropped(subject: string, { draw, places }: CountedDraw): Finding {
  const { fragment, multisample } = draw.state;
  const by = `fragment shader "${fragment?.name}"`;
  if (fragment?.reflection.discards)
    return {
      message: `${by} discards ${subject}`,
      at: firstLine(fragment, /^(Kill|TerminateInvocation|DemoteToHelper)/),
      help: "check the condition, and the values that it compares",
      mayBeOfZero: true,
    };
  if (!multisample.alphaToCoverageEnable)
    return { message: `the gl_SampleMask of ${by} drops ${subject}`, at: fragment?.at };
  const notes = [
    { message: "alphaToCoverageEnable is set here", at: places.pipeline(draw).multisample.at("alphaToCoverageEnable") },
  ];
  return {
    message: `the alpha of ${by} is so low that alpha to coverage drops ${subject}`,
    at: fragment && outputLine(fragment, 0),
    notes,
  };
}

/** For a draw that has samples, of which none passes. */
export function whyNonePassed(counted: CountedDraw): Finding {
  const { draw, places, funnel } = counted;
  const losses = Object.entries(funnel.samplesLost) as [SampleLoss, number][];
  const [[loss, count]] = losses.sort((a, b) => b[1] - a[1]);
  const subject = share(count, funnel.samples, sampleNoun(counted));
  const fail = `${subject} ${count === 1 ? "fails" : "fail"}`;
  const verdicts: Record<SampleLoss, () => Finding> = {
    depth_test: () => failedDepth(fail, counted),
    stencil_test: () => failedStencil(fail, counted),
    fragment_shader: () => dropped(subject, counted),
    depth_bounds: () => ({
      message: `${fail} the depth bounds test: the stored depth is ${spread(funnel.failed?.storedDepth ?? [0, 0])}, and the bounds are ${spread(draw.values.depthBounds)}`,
      at: places.state(draw, "depth_bounds", ({ depthStencil }) =>
        firstGiven(depthStencil, "minDepthBounds", "maxDepthBounds", "depthBoundsTestEnable"),
      ),
      help: "the bounds are held against the depth that is stored, not the fragment's own",
    }),
  };
  const found = { ...verdicts[loss](), topic: loss === "fragment_shader" ? "color" : "tests" } as const;
  const all = lossRows(funnel.samplesLost).map(({ count, text }) => `${grouped(count)} ${text}`);
  return losses.length === 1 ? found : { ...found, notes: [{ message: all.join(", and ") }, ...(found.notes ?? [])] };
}
