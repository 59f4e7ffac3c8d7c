import earcut from "earcut";
import { checkLimit } from "../limits.ts";
import { List } from "./list.ts";

/** Takes polygons corner by corner and makes triangles of the same winding: a fan if convex, else by ear clipping. */
export class Triangulator {
  readonly indices: List<Uint32Array>;
  private readonly vertices = new List(Int32Array);
  private readonly points = new List(Int32Array);
  /** The polygon seen along the axis nearest to its normal, so that it runs anticlockwise. */
  private readonly outline = new List(Float64Array);
  private readonly normal = new Float64Array(3);
  private readonly path: string;
  private readonly xyz: Float64Array;

  constructor(path: string, xyz: Float64Array, expectedTriangles: number) {
    checkLimit(path, expectedTriangles, "triangles");
    this.path = path;
    this.xyz = xyz;
    this.indices = new List(Uint32Array, 3 * expectedTriangles);
  }

  addCorner(vertex: number, point: number): void {
    this.vertices.push(vertex);
    this.points.push(point);
    checkLimit(this.path, this.points.length, "corners in a polygon");
  }

  /** Ends the polygon, and returns how many corners it had. Fewer than three give no triangle. */
  close(): number {
    const count = this.vertices.length;
    checkLimit(this.path, this.indices.length / 3 + count - 2, "triangles");
    if (count > 3) this.project();
    if (count <= 3 || this.isConvex()) for (let i = 2; i < count; i++) this.addTriangle(0, i - 1, i);
    else this.clipEars();
    this.vertices.length = 0;
    this.points.length = 0;
    return count;
  }

  private addTriangle(a: number, b: number, c: number): void {
    this.indices.push(this.vertices.items[a]);
    this.indices.push(this.vertices.items[b]);
    this.indices.push(this.vertices.items[c]);
  }

  private project(): void {
    const { xyz, normal, outline } = this;
    const { items: points, length: count } = this.points;
    let axis = 0;
    // Newell's method: each component of the normal is twice the area of the shadow along that axis.
    for (let k = 0, u = 1, v = 2; k < 3; u = v, v = k++) {
      normal[k] = 0;
      for (let i = 0, previous = 3 * points[count - 1]; i < count; previous = 3 * points[i++]) {
        normal[k] += (xyz[previous + u] - xyz[3 * points[i] + u]) * (xyz[previous + v] + xyz[3 * points[i] + v]);
      }
      if (Math.abs(normal[k]) > Math.abs(normal[axis])) axis = k;
    }
    outline.length = 0;
    for (let i = 0; i < count; i++) {
      outline.push(xyz[3 * points[i] + ((axis + 1) % 3)] * Math.sign(normal[axis]));
      outline.push(xyz[3 * points[i] + ((axis + 2) % 3)]);
    }
  }

  /** Positive where the way from corner a over b to c turns left. */
  private turn(a: number, b: number, c: number): number {
    const xy = this.outline.items;
    return (
      (xy[2 * b] - xy[2 * a]) * (xy[2 * c + 1] - xy[2 * a + 1]) -
      (xy[2 * b + 1] - xy[2 * a + 1]) * (xy[2 * c] - xy[2 * a])
    );
  }

  /** A repeated corner can hide a right turn from its neighbours, but not from the fan, which would fold over. */
  private isConvex(): boolean {
    const count = this.vertices.length;
    for (let a = count - 2, b = count - 1, c = 0; c < count; a = b, b = c++) {
      if (this.turn(a, b, c) < 0 || this.turn(0, b, c) < 0) return false;
    }
    return true;
  }

  private clipEars(): void {
    const outline = this.outline.view();
    if (!outline.every(Number.isFinite)) return;
    const corners = earcut(outline);
    for (let i = 0; i < corners.length; i += 3) {
      const [a, b, c] = [corners[i], corners[i + 1], corners[i + 2]];
      if (this.turn(a, b, c) >= 0) this.addTriangle(a, b, c);
      else this.addTriangle(a, c, b);
    }
  }
}
