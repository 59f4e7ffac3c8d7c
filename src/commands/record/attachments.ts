import type { Span } from "../../base/diagnostic.ts";
import type { AttachmentDescription, LayersDescription } from "../../scene/sections/attachments.ts";
import { shaderType } from "../../vulkan/formats.ts";
import { LIMITS } from "../../vulkan/limits.ts";
import type { Rect } from "../../vulkan/state.ts";
import type { BeginPass } from "../command-buffer.ts";
import type { Image, Subresource } from "../resources.ts";
import { extentOf, overlap } from "../subresources.ts";
import type { Recorder } from "./recorder.ts";

// What dynamic rendering and render passes share.

/** Giving a clear value asks for a clear, unless `loadOp` says otherwise. */
export function clears(loadOp: AttachmentDescription["loadOp"], hasValue: boolean): boolean {
  return loadOp ? loadOp === "clear" : hasValue;
}

/** `rules` are for a negative x and y, and for reaching past the width and the height. */
export function renderArea(
  r: Recorder,
  targets: readonly Subresource[],
  given: Rect | undefined,
  rules: readonly string[],
  at: Span,
): Rect {
  for (const { image } of targets.filter(({ image }) => image.format.block)) {
    const message = `image "${image.name}" is compressed (${image.format.name}), so it cannot be an attachment`;
    r.refuse("VkImageViewCreateInfo-usage-02276", r.at, message);
  }
  if (!given && targets.length === 0) r.refuse(undefined, at, "a pass without attachments needs a renderArea");
  const room = [0, 1].map((axis) =>
    Math.min(LIMITS.maxImageDimension, ...targets.map((target) => extentOf(target)[axis])),
  );
  if (!given) return [0, 0, room[0], room[1]];
  for (const axis of [0, 1]) {
    if (given[axis] < 0) r.broke(rules[axis], at, "the render area's offset cannot be negative");
    if (given[axis] + given[axis + 2] > room[axis]) {
      r.broke(rules[axis + 2], at, `the render area reaches outside the attachments (${room[0]}×${room[1]})`);
    }
  }
  if (given[2] * given[3] === 0) r.broke(undefined, at, "the render area is empty");
  return given;
}

/** Which layers of its attachments a pass draws to. */
export type PassLayers = Pick<BeginPass, "layerCount" | "viewMask">;

/** `rules` are for views without the feature, for no layers, and for too many. */
export function passLayers(
  r: Recorder,
  { layerCount, viewMask, at }: LayersDescription,
  rules: readonly string[],
): PassLayers {
  if (viewMask) {
    r.needFeature("multiview", rules[0], at("viewMask"), "a viewMask");
    return { layerCount: 32 - Math.clz32(viewMask), viewMask };
  }
  const most = LIMITS.maxFramebufferLayers;
  if (layerCount === 0 || layerCount > most)
    r.refuse(rules[layerCount ? 2 : 1], at("layerCount"), `layerCount is ${layerCount}, but must be from 1 to ${most}`);
  return { layerCount, viewMask };
}

/** The sample count that all the targets must have. */
export function commonSamples(
  r: Recorder,
  targets: readonly Subresource[],
  rule: (other: Subresource) => string,
  at: Span,
): number {
  const [first] = targets;
  for (const other of targets.filter(({ image }) => image.samples !== first.image.samples)) {
    const [a, b] = [first.image, other.image];
    r.broke(rule(other), at, `image "${a.name}" has ${a.samples} samples, but image "${b.name}" has ${b.samples}`);
  }
  return first?.image.samples ?? 1;
}

/** Two outputs to one place would leave the result to chance. */
export function checkDistinct(r: Recorder, targets: readonly Subresource[], at: Span): void {
  for (const [i, a] of targets.entries()) {
    if (targets.findIndex((b) => overlap(a, b)) < i)
      r.broke(undefined, at, `image "${a.image.name}" is attached twice`);
  }
}

/** Only colours that are not integers are averaged. */
export function usualResolveMode({ image, aspect }: Subresource): "average" | "sample_zero" {
  return aspect === "color" && shaderType(image.format) === "float" ? "average" : "sample_zero";
}

/** `rules` are for the source's samples, the target's samples and the format. */
export function checkResolve(r: Recorder, source: Image, target: Image, rules: readonly string[], at: Span): void {
  if (source.samples === 1)
    r.broke(rules[0], at, `image "${source.name}" has one sample, so there is nothing to resolve`);
  if (target.samples > 1)
    r.broke(rules[1], at, `image "${target.name}" is multisampled, so nothing can be resolved into it`);
  if (source.format !== target.format) {
    r.broke(rules[2], at, `a resolve cannot convert ${source.format.name} to ${target.format.name}`);
  }
}
