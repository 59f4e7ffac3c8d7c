import { type Bool, choose, type Float, type Int, int } from "../../jit/build/mod.ts";
import type { ImageOperations, SampleRequest, TexelRequest } from "../../shader/environment.ts";
import { cause } from "./causes.ts";
import type { Checks } from "./records.ts";
import type { WrittenBytes } from "./written-bytes.ts";

/** The instruction that is being translated, which image operations add their taints to. */
export interface Current {
  readonly site: number;
  readonly added: Int[];
  /** Reports a taint at once, for an instruction that has no result to give it to. */
  readonly use?: (taint: Int) => void;
  /** For a look-up whose level comes from derivatives: whether its image has levels to choose from. */
  isMipmapped?: Bool;
}

function cubeFace([x, y, z]: readonly Float[]): Int {
  const face = (along: Float, axis: number) => int(2 * axis).sub(along.lt(0).mask);
  return z
    .abs()
    .ge(x.abs().max(y.abs()))
    .select(face(z, 2), y.abs().ge(x.abs()).select(face(y, 1), face(x, 0)));
}

/** One texel that a look-up takes. Outside the image, where the sampler would decide, it is out of bounds. */
function nearestTexel(images: ImageOperations, request: SampleRequest): TexelRequest {
  const { image, coordinates } = request;
  const lod = request.gather ? int(0) : images.queryLod(request)[0].roundToInt();
  const size = images.size(image, lod);
  const layer = image.slot.image?.arrayed ? coordinates[coordinates.length - 1].roundToInt() : undefined;
  if (image.slot.image?.dimension === "cube")
    return { image, lod, coordinates: [size[0].shr(1), size[1].shr(1), cubeFace(coordinates).add(layer?.mul(6) ?? 0)] };
  const axes = coordinates.slice(0, layer ? -1 : undefined);
  const texel = axes.map((x, axis) =>
    x
      .mul(size[axis].toFloat())
      .floor()
      .toInt()
      .add(request.offset?.[axis] ?? 0),
  );
  return { image, lod, coordinates: layer ? [...texel, layer] : texel };
}

/** The same operations, with checks for texels that are out of bounds or were never written. */
export function checkedImages(
  images: ImageOperations,
  checks: Checks,
  written: WrittenBytes,
  current: () => Current,
): ImageOperations {
  const check = (request: TexelRequest, use: "read" | "write") => {
    const { site, added, use: report = (taint) => added.push(taint) } = current();
    const { address, inBounds } = images.place(request);
    const isBound = images.levels(request.image).ne(0);
    report(isBound.and(inBounds.not()).select(cause("outside", site), int(0)));
    const binding = images.place({ image: request.image, coordinates: request.coordinates.map(() => int(0)) }).address;
    if (use === "read") added.push(...written.read(binding, address, [0], inBounds, site));
    else {
      for (const [bytes, lanes] of images.texelSizes(request.image))
        written.write(binding, address, bytes, inBounds.and(lanes));
    }
  };
  return {
    ...images,
    sample(request) {
      const now = current();
      const unwritten = () => {
        const { address, inBounds } = images.place(nearestTexel(images, request));
        return written.unwritten(address, address, [0], inBounds, now.site);
      };
      now.isMipmapped = images.levels(request.image).gt(1);
      now.added.push(...choose(checks.unwrittenBytes.get().ne(0), unwritten, () => []));
      return images.sample(request);
    },
    read(request) {
      check(request, "read");
      return images.read(request);
    },
    write(request, texel) {
      check(request, "write");
      images.write(request, texel);
    },
    locate(request) {
      check(request, "write");
      return images.locate(request);
    },
  };
}
