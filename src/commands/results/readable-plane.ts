import type { Span } from "../../base/diagnostic.ts";
import type { Aspect } from "../../vulkan/formats.ts";
import type { Objects } from "../objects/create-objects.ts";
import type { Plane } from "../program.ts";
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
