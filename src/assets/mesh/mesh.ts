import type { Diagnostic } from "../../base/diagnostic.ts";
import type { AddressMode, Filter } from "../../vulkan/enums.ts";

/** Indexed triangles and, with materials, lines and points. Vertices are numbered in order of first use, and each is used. */
export interface Mesh {
  /** x, y, z. */
  readonly position: Float32Array;
  /** x, y, z; weighted by area where the file has none, and then 0 for lines and points. */
  readonly normal: Float32Array;
  /** u, v from the top left; 0 where the file has none. */
  readonly uv: Float32Array;
  /** r, g, b, a, as stored; 1 where the file has none. */
  readonly color: Float32Array;
  readonly indices: Uint32Array;
  /** How many of the indices, from the first on, are those of triangles. */
  readonly indexCount: number;
  /** Consecutive ranges that cover `indices`, one for each material and topology. Empty unless materials were asked for. */
  readonly parts: readonly Part[];
  /** What was left out: points and lines, a material library or a texture that cannot be read. */
  readonly warnings: readonly Diagnostic[];
}

/** How many indices make one primitive. */
export const CORNERS = { triangle: 3, line: 2, point: 1 } as const;

/** What a part's indices make. Strips, loops and fans have become lists. */
export type Topology = keyof typeof CORNERS;

/** A range of a mesh's indices that one draw can show. */
export interface Part {
  readonly firstIndex: number;
  readonly indexCount: number;
  readonly topology: Topology;
  /** Parts that share a material share the object. */
  readonly material: Material;
}

/** The part of glTF's material that gives the base colour. The other formats are put in its terms. */
export interface Material {
  readonly name: string;
  /** r, g, b, a; multiplies the vertex colour and the texture. */
  readonly baseColor: readonly number[];
  readonly texture?: Texture;
  readonly alphaMode: "opaque" | "mask" | "blend";
  /** Under `mask`, the least alpha that is drawn. */
  readonly alphaCutoff: number;
  readonly doubleSided: boolean;
  readonly unlit: boolean;
}

/** A picture that is not yet decoded, and how it is sampled. */
export interface Texture {
  /** For messages. */
  readonly name: string;
  /** The encoded picture, for `decodePicture`. Textures that share a picture share the array. */
  readonly bytes: Uint8Array;
  readonly addressModeU: AddressMode;
  readonly addressModeV: AddressMode;
  readonly magFilter: Filter;
  /** A scale for u and for v, then an offset for each, that the coordinates have yet to be given. */
  readonly transform?: readonly number[];
}

/** For faces without a material. Only glTF promises a winding, so both sides are drawn. */
export const PLAIN_MATERIAL: Material = {
  name: "",
  baseColor: [1, 1, 1, 1],
  alphaMode: "opaque",
  alphaCutoff: 0.5,
  doubleSided: true,
  unlit: false,
};
