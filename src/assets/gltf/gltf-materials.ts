import { UnsupportedError } from "../../base/errors.ts";
import { cos, sin } from "../../base/portable-math.ts";
import { type Material, PLAIN_MATERIAL, type Texture } from "../mesh/mesh.ts";
import { unlessUnreadable } from "../mesh/read-companion.ts";
import type { Field } from "./field.ts";
import type { GltfFile } from "./gltf-file.ts";

const ADDRESS_MODES = { 10497: "repeat", 33071: "clamp_to_edge", 33648: "mirrored_repeat" } as const;
const ALPHA_MODES = { OPAQUE: "opaque", MASK: "mask", BLEND: "blend" } as const;
const IMAGE_EXTENSIONS = ["EXT_texture_webp", "KHR_texture_basisu"];
const [REPEAT, NEAREST] = [10497, 9728];

/** A material, and the texture coordinates that its base colour is read at. */
export interface MappedMaterial {
  readonly material: Material;
  readonly uvSet: number;
  /** A 2×3 matrix, by column. */
  readonly uvTransform?: readonly number[];
}

const PLAIN_MAPPED: MappedMaterial = { material: { ...PLAIN_MATERIAL, doubleSided: false }, uvSet: 0 };

/** Reads each material and each image once, when a primitive first uses it. */
export class GltfMaterials {
  private readonly materials = new Map<number, MappedMaterial>();
  private readonly images = new Map<number, Uint8Array>();
  private readonly file: GltfFile;

  constructor(file: GltfFile) {
    this.file = file;
  }

  materialOf(primitive: Field): MappedMaterial {
    if (!this.file.model.materials || !primitive.get("material").exists) return PLAIN_MAPPED;
    const material = primitive.get("material").follow("materials");
    const mapped = this.materials.get(material.index) ?? this.read(material);
    this.materials.set(material.index, mapped);
    return mapped;
  }

  private read(material: Field): MappedMaterial {
    const glossy = material.extension("KHR_materials_pbrSpecularGlossiness");
    const [pbr, prefix] = glossy.exists ? [glossy, "diffuse"] : [material.get("pbrMetallicRoughness"), "baseColor"];
    const [red, green, blue, alpha] = pbr.get(`${prefix}Factor`).numbers(PLAIN_MATERIAL.baseColor);
    // A black surface that glows is how labels and scans were made unlit before there was an extension for it.
    const glow = red + green + blue === 0 ? material.get("emissiveFactor").numbers([0, 0, 0]) : [];
    const glows = glow.some((channel) => channel > 0);
    const use = glows ? material.get("emissiveTexture") : pbr.get(`${prefix}Texture`);
    const transform = use.extension("KHR_texture_transform");
    const readTexture = () => this.texture(use.get("index").follow("textures"));
    return {
      material: {
        name: material.get("name").string(""),
        baseColor: [...(glows ? glow : [red, green, blue]), alpha],
        texture: use.exists ? unlessUnreadable(this.file.model, "a texture", readTexture) : undefined,
        alphaMode: material.get("alphaMode").oneOf(ALPHA_MODES, "OPAQUE"),
        alphaCutoff: material.get("alphaCutoff").number(PLAIN_MATERIAL.alphaCutoff),
        doubleSided: material.get("doubleSided").value === true,
        unlit: glows || material.extension("KHR_materials_unlit").exists,
      },
      uvSet: transform.get("texCoord").count(use.get("texCoord").count(0)),
      uvTransform: transform.exists ? uvTransform(transform) : undefined,
    };
  }

  private texture(texture: Field): Texture {
    const source = [texture, ...IMAGE_EXTENSIONS.map((name) => texture.extension(name))].find(
      (each) => each.get("source").exists,
    );
    if (!source) throw texture.error("has no PNG, JPEG, WebP or KTX2 image", undefined, UnsupportedError);
    const image = source.get("source").follow("images");
    const bytes =
      this.images.get(image.index) ??
      (image.get("bufferView").exists
        ? this.file.range(image.get("bufferView").follow("bufferViews"))
        : this.file.resolve(image.get("uri")));
    this.images.set(image.index, bytes);
    const index = texture.get("sampler");
    const sampler = index.exists ? index.follow("samplers") : index;
    return {
      name: `images[${image.index}]`,
      bytes,
      addressModeU: sampler.get("wrapS").oneOf(ADDRESS_MODES, REPEAT),
      addressModeV: sampler.get("wrapT").oneOf(ADDRESS_MODES, REPEAT),
      magFilter: sampler.get("magFilter").value === NEAREST ? "nearest" : "linear",
    };
  }
}

/** Scales, then turns anticlockwise as seen with v pointing down, then offsets. */
function uvTransform(transform: Field): number[] {
  const [scaleU, scaleV] = transform.get("scale").numbers([1, 1]);
  const angle = transform.get("rotation").number(0);
  const [c, s] = [cos(angle), sin(angle)];
  return [c * scaleU, -s * scaleU, s * scaleV, c * scaleV, ...transform.get("offset").numbers([0, 0])];
}
