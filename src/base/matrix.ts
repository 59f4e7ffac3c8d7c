// 4×4 matrices in double precision. The order of every sum is fixed, since pixels depend on the last bit.
import { InputError } from "./errors.ts";
import { cos, sin, tan } from "./portable-math.ts";

/** Sixteen numbers, column after column. */
export type Matrix = readonly number[];

type Vector = readonly number[];

const AXES = [0, 1, 2, 3];

/** Leaves everything in its place. */
export const IDENTITY: Matrix = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

function build(cell: (row: number, column: number) => number): Matrix {
  const cells: number[] = [];
  for (let i = 0; i < 16; i++) cells.push(cell(i & 3, i >> 2));
  return cells;
}

function fromRows(...rows: Vector[]): Matrix {
  return build((row, column) => rows[row][column]);
}

const dot = (a: Vector, b: Vector) => a.reduce((sum, x, i) => sum + x * b[i], 0);
const cross = ([ax, ay, az]: Vector, [bx, by, bz]: Vector) => [ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx];

/** One row of `m` times the four numbers of `v` from `start` on. */
function rowTimes(m: Matrix, row: number, v: Vector, start: number): number {
  return m[row] * v[start] + m[row + 4] * v[start + 1] + m[row + 8] * v[start + 2] + m[row + 12] * v[start + 3];
}

/** m × v, for a column vector. */
export function transform(m: Matrix, v: Vector): number[] {
  return AXES.map((row) => rowTimes(m, row, v, 0));
}

/** a × b: `b`, and then `a`. */
export function multiply(a: Matrix, b: Matrix): Matrix {
  return build((row, column) => rowTimes(a, row, b, 4 * column));
}

/** Swaps rows and columns. */
export function transpose(cells: Matrix): Matrix {
  return build((row, column) => cells[4 * row + column]);
}

/** The transposed cofactors over the determinant. */
export function inverse(cells: Matrix): Matrix {
  const cofactor = (row: number, column: number) => {
    const without = (skipped: number) => AXES.filter((axis) => axis !== skipped);
    const [a, b, c] = without(column).map((j) => without(row).map((i) => cells[4 * j + i]));
    return ((row + column) % 2 ? -1 : 1) * dot(a, cross(b, c));
  };
  const determinant = AXES.reduce((sum, row) => sum + cells[row] * cofactor(row, 0), 0);
  if (determinant === 0) throw new InputError("the matrix has no inverse");
  return build((row, column) => cofactor(column, row) / determinant);
}

/** Moves points, and leaves directions alone. */
export function translate([x, y, z]: Vector): Matrix {
  return fromRows([1, 0, 0, x], [0, 1, 0, y], [0, 0, 1, z], [0, 0, 0, 1]);
}

/** By a factor for each of x, y and z. */
export function scale(factors: Vector): Matrix {
  return build((row, column) => (row !== column ? 0 : row < 3 ? factors[row] : 1));
}

/** A right-handed turn about axis 0, 1 or 2. */
export function rotate(axis: number, angle: number): Matrix {
  const [c, s] = [cos(angle), sin(angle)];
  const [from, to] = [(axis + 1) % 3, (axis + 2) % 3];
  return build((row, column) => {
    if (row === column) return row === from || row === to ? c : 1;
    return row === to && column === from ? s : row === from && column === to ? -s : 0;
  });
}

/** Scales, then rotates by a quaternion of any length, then translates. */
export function compose(translation: Vector, [x, y, z, w]: Vector, scale: Vector): Matrix {
  const s = 2 / (x * x + y * y + z * z + w * w || 1);
  const axes = [
    [1 - s * (y * y + z * z), s * (x * y + z * w), s * (x * z - y * w), 0],
    [s * (x * y - z * w), 1 - s * (x * x + z * z), s * (y * z + x * w), 0],
    [s * (x * z + y * w), s * (y * z - x * w), 1 - s * (x * x + y * y), 0],
  ];
  return [...axes.flatMap((axis, i) => axis.map((value) => value * scale[i])), ...translation, 1];
}

function unit(v: Vector, complaint: string): Vector {
  const length = Math.sqrt(dot(v, v));
  if (length === 0) throw new InputError(complaint);
  return v.map((x) => x / length);
}

/** From the world to a right-handed view that looks down −z. */
export function lookAt(eye: Vector, center: Vector, up: Vector): Matrix {
  const back = unit(
    eye.map((x, i) => x - center[i]),
    "the eye of lookAt is at its center",
  );
  const right = unit(cross(up, back), "the up vector of lookAt lies along the line of sight");
  const rows = [right, cross(back, right), back].map((axis) => [...axis, -dot(axis, eye)]);
  return fromRows(...rows, [0, 0, 0, 1]);
}

/** From that view to Vulkan's clip space: y down, and depth 0 at `near` and 1 at `far`. */
export function perspective([fovy, aspect, near, far]: Vector): Matrix {
  const focal = 1 / tan(fovy / 2);
  const depth = near - far;
  return fromRows(
    [focal / aspect, 0, 0, 0],
    [0, -focal, 0, 0],
    [0, 0, far / depth, (near * far) / depth],
    [0, 0, -1, 0],
  );
}

/** From a box in that view to the same clip space. */
export function ortho([left, right, bottom, top, near, far]: Vector): Matrix {
  const [width, height, depth] = [right - left, top - bottom, near - far];
  return fromRows(
    [2 / width, 0, 0, -(right + left) / width],
    [0, -2 / height, 0, (top + bottom) / height],
    [0, 0, 1 / depth, near / depth],
    [0, 0, 0, 1],
  );
}

/** Component `k` of the cross product of the two axes after `axis`: the inverse transpose times the determinant. */
function axisCofactor(m: Matrix, axis: number, k: number): number {
  const a = 4 * ((axis + 1) % 3);
  const b = 4 * ((axis + 2) % 3);
  return m[a + ((k + 1) % 3)] * m[b + ((k + 2) % 3)] - m[a + ((k + 2) % 3)] * m[b + ((k + 1) % 3)];
}

/** Whether the determinant is negative, so that triangles change their winding. */
export function isMirrored(m: Matrix): boolean {
  return m[0] * axisCofactor(m, 0, 0) + m[1] * axisCofactor(m, 0, 1) + m[2] * axisCofactor(m, 0, 2) < 0;
}

/** Moves the points in place, by an affine matrix. */
export function transformPoints(m: Matrix, xyz: Float64Array): void {
  for (let i = 0; i < xyz.length; i += 3) {
    const x = xyz[i];
    const y = xyz[i + 1];
    const z = xyz[i + 2];
    for (let k = 0; k < 3; k++) xyz[i + k] = m[k] * x + m[4 + k] * y + m[8 + k] * z + m[12 + k];
  }
}

/** Keeps the normals perpendicular to their surface and on its outside, and makes them unit vectors. */
export function transformNormals(m: Matrix, xyz: Float32Array): void {
  const sign = isMirrored(m) ? -1 : 1;
  const n: number[] = [];
  for (let axis = 0; axis < 3; axis++) for (let k = 0; k < 3; k++) n.push(sign * axisCofactor(m, axis, k));
  for (let i = 0; i < xyz.length; i += 3) {
    const x = n[0] * xyz[i] + n[3] * xyz[i + 1] + n[6] * xyz[i + 2];
    const y = n[1] * xyz[i] + n[4] * xyz[i + 1] + n[7] * xyz[i + 2];
    const z = n[2] * xyz[i] + n[5] * xyz[i + 1] + n[8] * xyz[i + 2];
    const length = Math.sqrt(x * x + y * y + z * z);
    xyz[i] = x / length;
    xyz[i + 1] = y / length;
    xyz[i + 2] = z / length;
  }
}
