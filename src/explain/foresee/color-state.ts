import type { Span } from "../../base/diagnostic.ts";
import type { BeginPass, Draw, Origin } from "../../commands/command-buffer.ts";
import type { Image } from "../../commands/resources.ts";
import { howGiven } from "../../scene/decode/struct.ts";
import type { BlendDescription } from "../../scene/sections/pipeline.ts";
import { type BlendEquation, writesStencil } from "../../vulkan/state.ts";
import type { Finding } from "../finding.ts";
import { shadersOf } from "../outline.ts";
import { firstGiven, type Places } from "../places.ts";

const RGB = 0b0111;
export const ALPHA_BIT = 0b1000;

export function equationText({ op, source, destination }: BlendEquation): string {
  const [from, to] = [`source × ${source}`, `destination × ${destination}`];
  if (op === "min" || op === "max") return `the ${op} of source and destination`;
  return op === "reverse_subtract" ? `${to} − ${from}` : `${from} ${op === "add" ? "+" : "−"} ${to}`;
}

const ignoresSource = ({ op, source }: BlendEquation) => source === "zero" && op !== "min" && op !== "max";
export const givesZero = (equation: BlendEquation): boolean =>
  ignoresSource(equation) && equation.destination === "zero";

function descriptionOf(places: Places, draw: Draw, location: number): BlendDescription | undefined {
  const { attachments } = places.pipeline(draw).colorBlend;
  return attachments[location] ?? attachments[0];
}

/** The place of the first of these keys that the blend state of an attachment has. */
export function blendPlace(
  places: Places,
  draw: Draw,
  location: number,
  ...keys: Exclude<keyof BlendDescription, "at">[]
): Span {
  const description = descriptionOf(places, draw, location);
  return description ? firstGiven(description, ...keys) : places.pipeline(draw).at("colorBlend");
}

/** A write mask or a blend under which no colour of the shader can reach an attachment. */
export function colorKeptOut(places: Places, draw: Draw, location: number, { name }: Image): Finding | undefined {
  const { colorWriteMask, blendEnable, color } = draw.state.blend[location];
  const pipeline = `pipeline "${draw.state.pipeline}"`;
  if (!(colorWriteMask & RGB)) {
    return {
      message: `the colorWriteMask of ${pipeline} has ${colorWriteMask ? "only alpha" : "no channel"}, so "${name}" keeps its old colour`,
      at: blendPlace(places, draw, location, "colorWriteMask"),
      help: "leave colorWriteMask out, which writes all channels",
    };
  }
  if (!blendEnable || !ignoresSource(color) || !/^(zero|one)$/.test(color.destination)) return undefined;
  return {
    message: `the blend of ${pipeline} multiplies the shader's colour by zero, so "${name}" ${givesZero(color) ? "turns black" : "keeps its old colour"}`,
    at: blendPlace(places, draw, location, "srcColorBlendFactor", "blendEnable"),
    notes: [{ message: `the colour is ${equationText(color)}; a factor that is left out is zero` }],
    help: "for transparency, give srcColorBlendFactor: src_alpha and dstColorBlendFactor: one_minus_src_alpha",
  };
}

/** A blend whose factors for alpha are both zero. */
export function alphaBlendedAway(places: Places, draw: Draw, location: number, { name }: Image): Finding | undefined {
  const { colorWriteMask, blendEnable, alpha } = draw.state.blend[location];
  if (!blendEnable || !givesZero(alpha) || !(colorWriteMask & ALPHA_BIT)) return undefined;
  return {
    message: `the blend of pipeline "${draw.state.pipeline}" leaves alpha 0 wherever it draws, so "${name}" is transparent there`,
    at: blendPlace(places, draw, location, "srcAlphaBlendFactor", "blendEnable"),
    notes: [{ message: `alpha is ${equationText(alpha)}; a factor that is left out is zero` }],
    help: "give srcAlphaBlendFactor: one and dstAlphaBlendFactor: one_minus_src_alpha",
  };
}

/** Colour state that can only be a mistake. A draw that is there for its depth, its stencil or a query may well keep the colour. */
export function idleColorState(
  places: Places,
  draw: Origin & Draw,
  pass: BeginPass,
  context: { isQueried: boolean; shown: ReadonlySet<Image> },
): Finding[] {
  const { depthStencil, rasterization, fragment, blend } = draw.state;
  if (!fragment || rasterization.rasterizerDiscardEnable) return [];
  const hasOtherUse =
    context.isQueried ||
    (pass.depth && depthStencil.depthTestEnable && depthStencil.depthWriteEnable) ||
    (pass.stencil && depthStencil.stencilTestEnable && writesStencil(depthStencil)) ||
    shadersOf(draw).some(({ reflection }) => reflection.writesMemory || reflection.captures.length > 0);
  const masksAll = blend.every(({ colorWriteMask }) => colorWriteMask === 0);
  return pass.colors.flatMap((attachment, location) => {
    const description = descriptionOf(places, draw, location);
    if (!attachment || !description) return [];
    const { image } = attachment.resolve?.target ?? attachment.target;
    const isLeftOut = (key: "srcColorBlendFactor" | "srcAlphaBlendFactor") => howGiven(description, key) === "no";
    const { colorWriteMask, color } = blend[location];
    const isSlip =
      colorWriteMask & RGB && givesZero(color)
        ? isLeftOut("srcColorBlendFactor")
        : !hasOtherUse && (masksAll || (blend.length === 1 && (colorWriteMask & RGB) !== 0));
    const showsAlpha =
      context.shown.has(image) && image.format.channels.length === 4 && isLeftOut("srcAlphaBlendFactor");
    const found =
      (isSlip && colorKeptOut(places, draw, location, image)) ||
      (showsAlpha && alphaBlendedAway(places, draw, location, image));
    return found ? { ...found, draw: draw.at, topic: "color" } : [];
  });
}
