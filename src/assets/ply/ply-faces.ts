import { InputError } from "../../base/errors.ts";
import { checkLimit } from "../limits.ts";
import { type Geometry, type ModelFile, NONE, warnOfLines } from "../mesh/geometry.ts";
import { List } from "../mesh/list.ts";
import { Triangulator } from "../mesh/triangulator.ts";
import type { PlyBody } from "./ply-body.ts";
import type { Element, Property } from "./ply-header.ts";
import { COLOR_NAMES, type PlyVertices } from "./ply-vertices.ts";

/** Ends one strip of a `tristrips` list and starts the next. */
const RESTART = -1;

/** Reads a `face` or `tristrips` element. A face may give itself a colour, and its corners texture coordinates. */
export function readPlyFaces(model: ModelFile, body: PlyBody, element: Element, vertices: PlyVertices): Geometry {
  const { properties } = element;
  const cornerList = properties.find(({ name, lengthType }) => lengthType && /^vertex_ind(ices|ex)$/.test(name));
  if (!cornerList) throw new InputError("the faces have no list of vertex_indices", { at: body.text.span(element.at) });
  const uvList = properties.find(({ name, lengthType }) => lengthType && name === "texcoord");
  const channels = properties.map(({ name, lengthType }) =>
    lengthType || vertices.color ? NONE : COLOR_NAMES.findIndex((aliases) => aliases.includes(name)),
  );
  const hasColor = channels.includes(0);
  const isStrips = element.name === "tristrips";
  const pointCount = vertices.position.length / 3;
  body.checkRoom(element);

  const polygons = new Triangulator(model.path, vertices.position, element.count);
  const corners = !isStrips && (uvList || hasColor) ? new FaceCorners(model.path, pointCount) : undefined;
  const points = new List(Int32Array);
  const uvs = new List(Float32Array);
  const color = new Float32Array(4).fill(1);
  const readPoints = (list: Property) => {
    for (let left = body.length(list); left > 0; left--) {
      const point = body.value(list.type);
      if (!(point >= (isStrips ? RESTART : 0) && point < pointCount && Number.isInteger(point))) {
        throw body.error(`the face refers to vertex ${point}, but the file has ${pointCount}, counted from 0`);
      }
      points.push(point);
    }
  };

  body.forEachRecord(element, () => {
    points.length = 0;
    uvs.length = 0;
    for (let i = 0; i < properties.length; i++) {
      const property = properties[i];
      if (property === cornerList) readPoints(property);
      else if (property === uvList) for (let n = body.length(property); n > 0; n--) uvs.push(body.value(property.type));
      else if (channels[i] !== NONE) color[channels[i]] = body.value(property.type) / property.type.full;
      else body.skip(property);
    }
    if (isStrips) return addStrips(points.view(), polygons);
    for (let i = 0; i < points.length; i++) {
      const point = points.items[i];
      const hasUv = 2 * i + 1 < uvs.length;
      const vertex = corners?.vertex(point, hasUv ? uvs.items[2 * i] : 0, hasUv ? 1 - uvs.items[2 * i + 1] : 0, color);
      polygons.addCorner(vertex ?? point, point);
    }
    if (polygons.close() < 3) warnOfLines(model);
  });

  const of = corners?.point.view();
  const ofPoints = (values?: Float32Array) => values && { values, of };
  return {
    position: { values: vertices.position, of },
    normal: ofPoints(vertices.normal),
    uv: corners && uvList ? { values: corners.uv.view() } : ofPoints(vertices.uv),
    color: corners && hasColor ? { values: corners.color.view() } : ofPoints(vertices.color),
    indices: polygons.indices.view(),
  };
}

function addStrips(points: Int32Array, polygons: Triangulator): void {
  for (let i = 0, first = 0; i < points.length; i++) {
    if (points[i] === RESTART) first = i + 1;
    if (i - first < 2) continue;
    const odd = (i - first) & 1;
    for (const point of [points[i - 2 + odd], points[i - 1 - odd], points[i]]) polygons.addCorner(point, point);
    polygons.close();
  }
}

/** Vertices for corners that bring values of their own. One is shared with its point's last corner if that is alike. */
class FaceCorners {
  readonly point = new List(Int32Array);
  readonly uv = new List(Float32Array);
  readonly color = new List(Float32Array);
  private readonly latest: Int32Array;
  private readonly path: string;

  constructor(path: string, pointCount: number) {
    this.path = path;
    this.latest = new Int32Array(pointCount).fill(NONE);
  }

  vertex(point: number, u: number, v: number, color: Float32Array): number {
    const latest = this.latest[point];
    const uvs = this.uv.items;
    let isAlike = latest !== NONE && uvs[2 * latest] === u && uvs[2 * latest + 1] === Math.fround(v);
    for (let k = 0; k < 4; k++) isAlike &&= this.color.items[4 * latest + k] === color[k];
    if (isAlike) return latest;
    checkLimit(this.path, this.point.length + 1, "vertices");
    this.latest[point] = this.point.length;
    this.point.push(point);
    this.uv.push(u);
    this.uv.push(v);
    for (let k = 0; k < 4; k++) this.color.push(color[k]);
    return this.latest[point];
  }
}
