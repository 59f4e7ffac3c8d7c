// Verdicts on draws whose samples pass, and still do not show.

import { lastStage } from "../../commands/command-buffer.ts";
import type { Image } from "../../commands/resources.ts";
import type { ColorFunnel } from "../../report/funnel.ts";
import type { InterfaceSlot } from "../../shader/shader.ts";
import type { Finding } from "../finding.ts";
import { ALPHA_BIT, alphaBlendedAway, blendPlace, colorKeptOut, equationText } from "../foresee/color-state.ts";
import { outputLine } from "../shader-code.ts";
import { share, spread } from "../wording.ts";
import { type CountedDraw, sampleNoun } from "./counted-draw.ts";

const imageAt = ({ pass }: CountedDraw, { location }: ColorFunnel) => pass.colors[location]?.target.image as Image;
const sourceText = ({ source }: ColorFunnel) =>
  source && `(${source.map((range) => (range ? spread(range) : "NaN")).join(", ")})`;
const hasNoAlpha = ({ source }: ColorFunnel) => (source?.[3]?.[1] ?? 0) <= 0 && source !== undefined;

function ofShader(counted: CountedDraw, color: ColorFunnel, what: string, count = color.written): Finding {
  const { fragment } = counted.draw.state;
  return {
    message: `fragment shader "${fragment?.name}" gives ${what} for ${share(count, color.written, sampleNoun(counted))}`,
    at: fragment && outputLine(fragment, color.location),
    mayBeOfZero: true,
  };
}

/** A shader that gives zeros because it, or the stage before it, leaves a variable alone. */
function neverAssigned({ draw: { state } }: CountedDraw, color: ColorFunnel): Finding | undefined {
  const { fragment } = state;
  if (!fragment || color.source?.slice(0, 3).some((range) => range?.some((value) => value !== 0))) return undefined;
  const before = lastStage(state);
  const own = fragment.reflection.outputs.find(({ location, used }) => location === color.location && !used);
  const isRead = ({ location }: InterfaceSlot) =>
    fragment.reflection.inputs.some((each) => each.used && each.location === location);
  const output = own ?? before.reflection.outputs.find((each) => !each.used && isRead(each));
  const { stage, name, at } = own ? fragment : before;
  return (
    output && {
      message: `${stage} shader "${name}" never assigns to its output "${output.name}", so the colour is ${sourceText(color)}`,
      at,
      topic: "color",
    }
  );
}

function notWritten(counted: CountedDraw, color: ColorFunnel): Finding | undefined {
  const { draw, places } = counted;
  const { fragment, pipeline } = draw.state;
  const image = imageAt(counted, color);
  if (!fragment)
    return {
      message: `pipeline "${pipeline}" has no fragment shader, so it writes no colour`,
      at: places.pipeline(draw).at("vertex"),
      help: "name one with fragment: …",
    };
  const locations = new Set(fragment.reflection.outputs.map(({ location }) => location));
  if (locations.has(color.location)) return colorKeptOut(places, draw, color.location, image);
  return {
    message: `fragment shader "${fragment.name}" has no output at location ${color.location}, where "${image.name}" is attached`,
    at: fragment.at,
    notes: locations.size > 0 ? [{ message: `it writes location ${[...locations].join(", ")}` }] : [],
    help: `declare layout(location = ${color.location}) out vec4, and assign to it`,
  };
}

function unchanged(counted: CountedDraw, color: ColorFunnel): Finding {
  const { draw, places, pass } = counted;
  const { location, image: name } = color;
  const { blend, logicOp } = draw.state;
  const { blendEnable, color: equation, colorWriteMask } = blend[location];
  const keptOut = colorKeptOut(places, draw, location, imageAt(counted, color)) ?? neverAssigned(counted, color);
  if (keptOut) return keptOut;
  if (logicOp)
    return {
      message: `the logicOp ${logicOp} leaves "${name}" as it was`,
      at: places.state(draw, "logic_op", ({ colorBlend }) => colorBlend.at("logicOp")),
      help: "leave logicOpEnable out",
    };
  const blendAt = blendPlace(places, draw, location, "srcColorBlendFactor", "colorBlendOp", "blendEnable");
  if (blendEnable && equation.source === "src_alpha" && hasNoAlpha(color)) {
    const { message, ...place } = ofShader(counted, color, "alpha 0");
    return {
      message: `${message}, so the blend keeps the old colour`,
      ...place,
      notes: [{ message: `the colour is ${equationText(equation)}`, at: blendAt }],
      help: "give the output an alpha of 1",
    };
  }
  const gives = sourceText(color) ?? "its values";
  const isBlack = color.source?.slice(0, 3).every((range) => !range || range[1] <= 0);
  if (blendEnable && !isBlack) {
    const constants = equation.source.includes("constant")
      ? `; the blendConstants are (${draw.values.blendConstants.join(", ")})`
      : "";
    return {
      message: `the blend keeps the old colour of "${name}": it is ${equationText(equation)}`,
      at: blendAt,
      notes: [{ message: `the source is ${gives}${constants}` }],
    };
  }
  if ((colorWriteMask & 0b111) !== 0b111 && !isBlack) {
    const mask = [..."rgba"].filter((_, i) => (colorWriteMask >> i) & 1).join("");
    return {
      message: `the colorWriteMask ${mask} leaves out every channel in which ${gives} differs from "${name}"`,
      at: blendPlace(places, draw, location, "colorWriteMask"),
    };
  }
  const { message, ...place } = ofShader(counted, color, gives);
  const target = pass.colors[location];
  const cleared = target?.clear && places.attachment(pass, target.target)?.at("clearValue");
  return {
    message: `${message}, which leaves "${name}" as it was`,
    ...place,
    notes: cleared ? [{ message: "it is cleared here", at: cleared }] : [],
    help: isBlack
      ? "look for an input, a uniform or a texture that is 0, or a light that is behind the surface"
      : "draw in another colour than the background's",
  };
}

/** For a draw with samples that passed: why they change nothing, or are not numbers. */
export function whyNoColor(counted: CountedDraw, color: ColorFunnel): Finding | undefined {
  if (color.notANumber > color.written / 2) {
    const help =
      "look for the normalize of zeros, 0 / 0, or the pow, sqrt or log of a negative number; render --sanitize finds the first";
    return {
      ...ofShader(counted, color, "NaN", color.notANumber),
      notes: [{ message: `its output is ${sourceText(color)}` }],
      help,
      topic: "color",
    };
  }
  const found =
    color.written === 0 ? notWritten(counted, color) : color.changed === 0 ? unchanged(counted, color) : undefined;
  // A pass for depth alone does these things on purpose, and so does one that copies a blank picture.
  return found && { ...found, topic: "color", isWeak: true };
}

/** For a draw that has written: why its pixels are transparent. */
export function whyNoAlpha(counted: CountedDraw, color: ColorFunnel): Finding | undefined {
  const { draw, places, pass } = counted;
  const { location, image: name } = color;
  const { blendEnable, alpha, colorWriteMask } = draw.state.blend[location];
  const attachment = pass.colors[location];
  if (color.written === 0 || !attachment || attachment.target.image.format.channels.length < 4) return undefined;
  const isKept =
    !(colorWriteMask & ALPHA_BIT) || (blendEnable && alpha.source === "zero" && alpha.destination !== "zero");
  if (isKept) {
    if ((attachment.clear?.[3] ?? 0) > 0) return undefined;
    return {
      message: `"${name}" ${attachment.clear ? "is cleared to" : "starts with"} alpha 0, and pipeline "${draw.state.pipeline}" keeps that alpha, so all that it draws is transparent`,
      at: blendPlace(places, draw, location, "colorWriteMask", "srcAlphaBlendFactor"),
      help: "write alpha too, or clear to an alpha of 1",
    };
  }
  const blended = alphaBlendedAway(places, draw, location, attachment.target.image);
  if (blended) return { ...blended, topic: "color" };
  if (!hasNoAlpha(color)) return undefined;
  const unassigned = neverAssigned(counted, color);
  if (unassigned) return unassigned;
  const { message, ...place } = ofShader(counted, color, color.source?.[3] ? "alpha 0" : "an alpha of NaN");
  const notes = [{ message: `its output is ${sourceText(color)}` }];
  return {
    message: `${message}, so they are transparent in a PNG`,
    ...place,
    notes,
    help: "give the output an alpha of 1",
    topic: "color",
  };
}
