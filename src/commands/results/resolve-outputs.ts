import { posix } from "node:path";
import type { Span } from "../../base/diagnostic.ts";
import { InputError } from "../../base/errors.ts";
import type { SceneOutput } from "../../scene/scene.ts";
import type { Aspect } from "../../vulkan/formats.ts";
import type { Objects } from "../objects/create-objects.ts";
import type { Output, Plane } from "../program.ts";
import { checkAspect, type PlaneDescription, resolvePlane } from "../subresources.ts";
import { find, type Validator } from "../validator.ts";

interface ImageReference extends PlaneDescription {
  readonly image: string;
  readonly aspect?: Aspect;
  readonly at: (key?: "image" | "aspect" | "mipLevel" | "layer") => Span;
}

/** The part of an image that an output or an expectation reads. */
export function readablePlane(v: Validator, objects: Objects, reference: ImageReference): Plane {
  const image = find(objects.images, reference.image);
  const { aspect = image.format.aspects[0], at } = reference;
  if (image.samples > 1) {
    v.refuse(undefined, at("image"), `image "${image.name}" is multisampled, so it has no one value for a pixel`, {
      help: "resolve it into another image, and name that one",
    });
  }
  checkAspect(v, image, aspect, undefined, at("aspect"));
  return resolvePlane(v, image, aspect, reference);
}

function checkFileName(written: string, at: Span): string {
  const name = posix.normalize(written.replaceAll("\\", "/"));
  if (/^(\/|[a-z]:|\.\.(\/|$))/i.test(name)) {
    throw new InputError(`the output "${written}" would land outside the output folder`, {
      at,
      help: "give a relative name, and choose the folder with --out",
    });
  }
  if (name === "." || name.endsWith("/") || /\p{Cc}/u.test(name))
    throw new InputError(`"${written}" is not a file name`, { at });
  return name;
}

function resolveSource(v: Validator, objects: Objects, { source, at }: SceneOutput): Output["source"] {
  if (typeof source !== "string") {
    if ("buffer" in source) return { kind: "buffer", buffer: find(objects.buffers, source.buffer) };
    return { kind: "image", plane: readablePlane(v, objects, source) };
  }
  if (!objects.scene.images.has(source)) return { kind: "buffer", buffer: find(objects.buffers, source) };
  return { kind: "image", plane: readablePlane(v, objects, { image: source, mipLevel: 0, layer: 0, at: () => at }) };
}

function resolveOutput(v: Validator, objects: Objects, output: SceneOutput): Output {
  const { at } = output;
  const fileName = (frame: number) => checkFileName(output.fileName(frame), at);
  const everyFrame = fileName(0) !== fileName(1);
  const source = resolveSource(v, objects, output);
  if (source.kind === "image" && !/\.a?png$/i.test(fileName(0))) {
    v.broke(undefined, at, `an image is written as PNG, but "${fileName(0)}" does not end in .png`);
  }
  const framesPerSecond =
    typeof output.source !== "string" && "image" in output.source && output.source.framesPerSecond;
  if (framesPerSecond && everyFrame)
    v.broke(undefined, at, "an animation is one file, so its name cannot have {frame} in it");
  return { fileName, everyFrame, animation: framesPerSecond ? { framesPerSecond } : undefined, source, at };
}

/** Checks each output's name and source, and that no two share a name in any frame. */
export function resolveOutputs(v: Validator, objects: Objects): Output[] {
  const { outputs, frames } = objects.scene;
  const resolved = outputs.flatMap((output) => v.problems.attempt(() => resolveOutput(v, objects, output)) ?? []);
  const owners = new Map<string, Output>();
  for (const output of resolved) {
    for (let frame = 0; frame < (output.everyFrame && resolved.length > 1 ? frames : 1); frame++) {
      const name = output.fileName(frame);
      const owner = owners.get(name);
      owners.set(name, output);
      if (!owner) continue;
      v.broke(undefined, output.at, `two outputs are named "${name}"`, {
        notes: [{ message: "the other is here", at: owner.at }],
      });
      break;
    }
  }
  return resolved;
}
