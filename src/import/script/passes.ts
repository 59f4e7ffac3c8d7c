import { Placed } from "../../scene/tree-from-value.ts";
import { type Format, shaderType } from "../../vulkan/formats.ts";
import { channelRange } from "../../vulkan/texel.ts";
import type { Pipeline, Target } from "./pipeline.ts";
import { imageFormat } from "./resources.ts";
import type { SceneWriter } from "./scene-writer.ts";

/** What a clear writes. Scripts set these beforehand, with commands of their own. */
export interface ClearValues {
  readonly color: readonly number[];
  readonly depth: number;
  readonly stencil: number;
}

/** Those of both tools. */
export const DEFAULT_CLEAR_VALUES: ClearValues = { color: [0, 0, 0, 0], depth: 1, stencil: 0 };

/** A colour's channel for the reader: `51/255` where that is what the script means, and is not a short decimal. */
export function channelText(value: number): number | string {
  const steps = Math.round(255 * value);
  return steps > 0 && steps / 255 === value && String(value).length > 6 ? `${steps}/255` : value;
}

/** Both tools clear with floats whatever the format, so an integer format gets their bits, clamped to its range. */
function clearColor(format: Format, color: readonly number[]): unknown[] {
  if (shaderType(format) === "float") return color.map(channelText);
  const words = new (format.numeric === "sint" ? Int32Array : Uint32Array)(Float32Array.from(color).buffer);
  return format.channels.map((channel, i) => {
    const [least, most] = channelRange(format, channel);
    return Math.min(Math.max(words[i], least), most);
  });
}

/** Commands in a pass of their own over the pipeline's attachments, as the tools run each draw and each clear. */
export function inPass(scene: SceneWriter, pipeline: Pipeline, commands: unknown[], clear?: ClearValues): unknown[] {
  const { colors, depthStencil } = pipeline;
  const resolves = [...pipeline.resolves];
  const colorAttachment = ({ store, mipLevel, at }: Target) => {
    const resolve = (store.samples ?? 1) > 1 ? resolves.shift() : undefined;
    const attachment = {
      image: scene.picture(store),
      mipLevel: mipLevel || undefined,
      clearValue: clear && clearColor(imageFormat(store), clear.color),
      resolveImage: resolve && new Placed(scene.picture(resolve.store), resolve.at),
    };
    return new Placed(attachment, at);
  };
  const aspectAttachment = (aspect: "depth" | "stencil") => {
    if (!depthStencil || !imageFormat(depthStencil.store).aspects.includes(aspect)) return undefined;
    return { image: scene.resources.image(depthStencil.store), clearValue: clear?.[aspect] };
  };
  const beginRendering = {
    colorAttachments: Array.from(colors, (target) => (target ? colorAttachment(target) : null)),
    depthAttachment: aspectAttachment("depth"),
    stencilAttachment: aspectAttachment("stencil"),
  };
  return [{ beginRendering }, ...commands, "endRendering"];
}
