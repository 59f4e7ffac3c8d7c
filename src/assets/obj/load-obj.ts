import { InputError, UnsupportedError } from "../../base/errors.ts";
import { checkLimit } from "../limits.ts";
import { CornerTable } from "../mesh/corner-table.ts";
import { type Geometry, type ModelFile, NONE, pointCloud, warnOfLines } from "../mesh/geometry.ts";
import { List } from "../mesh/list.ts";
import { CORNERS, type Topology } from "../mesh/mesh.ts";
import { TextScanner } from "../mesh/text-scanner.ts";
import { Triangulator } from "../mesh/triangulator.ts";
import type { MaterialUse } from "./obj-parts.ts";
import { objParts } from "./obj-parts.ts";

const SLASH = 47;

/** The `v`, `vt` and `vn` lines. */
class VertexData {
  readonly points = new List(Float64Array);
  /** NaN where a point has no colour or no alpha. */
  readonly colors = new List(Float32Array);
  readonly uvs = new List(Float32Array);
  readonly normals = new List(Float32Array);
  readonly libraries: string[] = [];
  faceCount = 0;
}

/** Reads Wavefront OBJ in two passes, since a face may come before its vertices. */
export async function loadObj(model: ModelFile): Promise<Geometry> {
  const text = new TextScanner(model.path, model.bytes);
  const data = readVertexData(text, model);
  text.at = 0;
  const { corners, indices, uses } = readFaces(text, model, data);
  const colors = data.colors.length > 0 ? completeColors(data) : undefined;
  if (model.materials && indices.length === 0) {
    const normal = data.normals.length === data.points.length ? { values: data.normals.view() } : undefined;
    return pointCloud({ position: { values: data.points.view() }, normal, color: colors && { values: colors } });
  }
  const pointOf = corners.point.view();
  return {
    position: { values: data.points.view(), of: pointOf },
    normal: { values: data.normals.view(), of: corners.normal.view() },
    uv: { values: data.uvs.view(), of: corners.uv.view() },
    color: colors && { values: colors, of: pointOf },
    indices,
    parts: model.materials ? objParts(model, data.libraries, uses, indices.length) : undefined,
  };
}

function readVertexData(text: TextScanner, model: ModelFile): VertexData {
  const data = new VertexData();
  const { points, uvs, normals } = data;
  for (; text.seekWord(); text.skipLine()) {
    if (text.accept("f") || text.accept("fo")) {
      data.faceCount++;
    } else if (text.accept("v")) {
      checkLimit(model.path, points.length / 3 + 1, "vertices");
      for (let k = 0; k < 3; k++) points.push(text.number());
      if (text.hasWord()) readColor(text, data);
    } else if (text.accept("vt")) {
      uvs.push(text.number());
      uvs.push(1 - (text.hasWord() ? text.number() : 0));
    } else if (text.accept("vn")) {
      for (let k = 0; k < 3; k++) normals.push(text.number());
    } else if (text.accept("mtllib")) {
      data.libraries.push(text.rest());
    } else {
      skipStatement(text, model);
    }
  }
  return data;
}

/** After x, y and z comes a weight, which only curves use, or a colour with or without alpha. */
function readColor(text: TextScanner, { points, colors }: VertexData): void {
  const red = text.number();
  if (!text.hasWord()) return;
  while (colors.length < 4 * (points.length / 3 - 1)) colors.push(Number.NaN);
  colors.push(red);
  colors.push(text.number());
  colors.push(text.number());
  colors.push(text.hasWord() ? text.number() : Number.NaN);
}

/** Scanners write colours from 0 to 255, most others from 0 to 1. A little above 1 is an overshoot of the latter. */
function completeColors({ points, colors }: VertexData): Float32Array {
  while (colors.length < (4 * points.length) / 3) colors.push(Number.NaN);
  const given = colors.view();
  const areBytes = given.some((value) => value > 2) && given.every((value) => !(value % 1));
  for (let i = 0; i < given.length; i++) given[i] = Number.isNaN(given[i]) ? 1 : given[i] / (areBytes ? 255 : 1);
  return given;
}

/** Exporters add statements of their own, so any word passes, unless it looks like a mangled vertex or face. */
function skipStatement(text: TextScanner, model: ModelFile): void {
  const start = text.at;
  const keyword = text.word();
  if (!/^(?!(v[nt]?|f)\d)[a-z]\w*$/i.test(keyword)) throw text.expected("an OBJ statement such as v or f", start);
  if (keyword === "surf") {
    throw new UnsupportedError("free-form surfaces are not supported", {
      at: text.span(start),
      help: "export the model as polygons",
    });
  }
  if (keyword === "curv" || (!model.materials && ["p", "l"].includes(keyword))) warnOfLines(model);
  if (["o", "g", "usemtl"].includes(keyword)) text.rest();
}

/** One of the lists that a face's corner refers to. */
class Referent {
  /** How many of its lines lie before the face: a negative index counts back from there. */
  seen = 0;
  private readonly keyword: string;
  private readonly count: number;

  constructor(keyword: string, count: number) {
    this.keyword = keyword;
    this.count = count;
  }

  readIndex(text: TextScanner): number {
    const start = text.at;
    const written = text.integer();
    const index = written < 0 ? this.seen + written : written - 1;
    if (index >= 0 && index < this.count) return index;
    if (Number.isNaN(written)) throw text.expected(`the number of a "${this.keyword}" line`, start);
    const reason =
      written === 0 ? "they count from 1" : written < 0 ? `${this.seen} come before it` : `the file has ${this.count}`;
    throw new InputError(`the face refers to "${this.keyword}" line ${written}, but ${reason}`, {
      at: text.span(start),
    });
  }
}

function readFaces(text: TextScanner, model: ModelFile, data: VertexData) {
  const points = new Referent("v", data.points.length / 3);
  const uvs = new Referent("vt", data.uvs.length / 2);
  const normals = new Referent("vn", data.normals.length / 3);
  const corners = new CornerTable(model.path, data.points.length / 3);
  const polygons = new Triangulator(model.path, data.points.view(), data.faceCount);
  const { indices } = polygons;
  const uses: MaterialUse[] = [{ name: "", topology: "triangle", firstIndex: 0 }];
  const use = (change: Partial<MaterialUse>) =>
    uses.push({ ...uses[uses.length - 1], ...change, firstIndex: indices.length });
  const begin = (topology: Topology) => uses[uses.length - 1].topology === topology || use({ topology });

  const vertices = new List(Int32Array);
  const readCorners = () => {
    for (vertices.length = 0; text.hasWord(); ) {
      const start = text.at;
      const point = points.readIndex(text);
      let uv = NONE;
      let normal = NONE;
      if (text.acceptByte(SLASH) && !text.endsWord()) {
        if (text.bytes[text.at] !== SLASH) uv = uvs.readIndex(text);
        if (text.acceptByte(SLASH) && !text.endsWord()) normal = normals.readIndex(text);
      }
      if (!text.endsWord()) throw text.expected("a corner such as 1, 1/2, 1//3 or 1/2/3", start);
      vertices.push(corners.vertex(point, uv, normal));
    }
  };
  /** Each corner is a point, or is joined to the one before it. */
  const addLoose = (topology: "point" | "line") => {
    begin(topology);
    const size = CORNERS[topology];
    checkLimit(model.path, Math.ceil((indices.length + size * vertices.length) / 3), "triangles");
    for (let i = 0; i + size <= vertices.length; i++)
      for (let k = 0; k < size; k++) indices.push(vertices.items[i + k]);
  };
  const addFace = () => {
    if (vertices.length < 2) throw text.expected("a face of three or more corners");
    // Some exporters write a loose edge as a face of two corners.
    if (vertices.length === 2) return model.materials ? addLoose("line") : warnOfLines(model);
    begin("triangle");
    for (let i = 0; i < vertices.length; i++)
      polygons.addCorner(vertices.items[i], corners.point.items[vertices.items[i]]);
    polygons.close();
  };

  for (; text.seekWord(); text.skipLine()) {
    if (text.accept("f") || text.accept("fo")) {
      readCorners();
      addFace();
    } else if (model.materials && text.accept("l")) {
      readCorners();
      addLoose("line");
    } else if (model.materials && text.accept("p")) {
      readCorners();
      addLoose("point");
    } else if (text.accept("v")) points.seen++;
    else if (text.accept("vt")) uvs.seen++;
    else if (text.accept("vn")) normals.seen++;
    else if (text.accept("usemtl")) use({ name: text.rest() });
    else if (text.accept("mtllib") || text.accept("o") || text.accept("g")) text.rest();
  }
  return { corners, indices: indices.view(), uses };
}
