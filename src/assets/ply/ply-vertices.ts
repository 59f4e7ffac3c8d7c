import { InputError } from "../../base/errors.ts";
import { checkLimit } from "../limits.ts";
import type { PlyBody } from "./ply-body.ts";
import type { Element } from "./ply-header.ts";

/** The streams of a `vertex` element, as wide as a mesh's. */
export interface PlyVertices {
  readonly position: Float64Array;
  readonly normal?: Float32Array;
  readonly uv?: Float32Array;
  readonly color?: Float32Array;
}

/** The names that exporters give to each component. */
export const COLOR_NAMES = ["red", "green", "blue", "alpha"].map((name) => [name, name[0], `diffuse_${name}`]);
const POSITION_NAMES = [["x"], ["y"], ["z"]];
const NORMAL_NAMES = ["x", "y", "z"].map((axis) => [`n${axis}`, `normal_${axis}`]);
const UV_NAMES = [
  ["u", "s", "texture_u", "texture_s"],
  ["v", "t", "texture_v", "texture_t"],
];

/** Where a property's values go. */
interface Column {
  readonly values: Float32Array | Float64Array;
  readonly width: number;
  readonly component: number;
}

/** Reads a `vertex` element, and passes over the properties that a mesh has no use for. */
export function readPlyVertices(body: PlyBody, element: Element): PlyVertices {
  const { count, properties } = element;
  checkLimit(body.text.path, count, "vertices");
  body.checkRoom(element);
  const columns: (Column | undefined)[] = properties.map(() => undefined);
  const attribute = <Values extends Column["values"]>(names: string[][], kind: new (length: number) => Values) => {
    const found = names.map((aliases) => properties.findIndex((p) => !p.lengthType && aliases.includes(p.name)));
    if (found[0] < 0 || found[1] < 0) return undefined;
    const values = new kind(count * names.length);
    for (const [component, i] of found.entries()) if (i >= 0) columns[i] = { values, width: names.length, component };
    return values;
  };
  const position = attribute(POSITION_NAMES, Float64Array);
  if (!position) throw new InputError("the vertices have no x and y", { at: body.text.span(element.at) });
  const normal = attribute(NORMAL_NAMES, Float32Array);
  const uv = attribute(UV_NAMES, Float32Array);
  const color = attribute(COLOR_NAMES, Float32Array)?.fill(1);

  body.forEachRecord(element, (vertex) => {
    for (let i = 0; i < properties.length; i++) {
      const column = columns[i];
      if (column) {
        const { type } = properties[i];
        const { values, width, component } = column;
        values[vertex * width + component] = values === color ? body.value(type) / type.full : body.value(type);
      } else {
        body.skip(properties[i]);
      }
    }
    if (uv) uv[2 * vertex + 1] = 1 - uv[2 * vertex + 1];
  });
  return { position, normal, uv, color };
}
