/** An affine 4×4 matrix, by column. */
export type Transform = readonly number[];

type Vector = readonly number[];

/** Leaves everything in its place. */
export const IDENTITY: Transform = [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1];

/** `b`, and then `a`. */
export function multiply(a: Transform, b: Transform): Transform {
  return a.map((_, i) => {
    const [row, column] = [i & 3, i & ~3];
    return a[row] * b[column] + a[row + 4] * b[column + 1] + a[row + 8] * b[column + 2] + a[row + 12] * b[column + 3];
  });
}

/** Scales, then rotates by a quaternion of any length, then translates. */
export function compose(translation: Vector, [x, y, z, w]: Vector, scale: Vector): Transform {
  const s = 2 / (x * x + y * y + z * z + w * w || 1);
  const axes = [
    [1 - s * (y * y + z * z), s * (x * y + z * w), s * (x * z - y * w), 0],
    [s * (x * y - z * w), 1 - s * (x * x + z * z), s * (y * z + x * w), 0],
    [s * (x * z + y * w), s * (y * z - x * w), 1 - s * (x * x + y * y), 0],
  ];
  return [...axes.flatMap((axis, i) => axis.map((value) => value * scale[i])), ...translation, 1];
}

/** Component `k` of the cross product of the two axes after `axis`: the inverse transpose times the determinant. */
function cofactor(m: Transform, axis: number, k: number): number {
  const a = 4 * ((axis + 1) % 3);
  const b = 4 * ((axis + 2) % 3);
  return m[a + ((k + 1) % 3)] * m[b + ((k + 2) % 3)] - m[a + ((k + 2) % 3)] * m[b + ((k + 1) % 3)];
}

/** Whether the determinant is negative, so that triangles change their winding. */
export function isMirrored(m: Transform): boolean {
  return m[0] * cofactor(m, 0, 0) + m[1] * cofactor(m, 0, 1) + m[2] * cofactor(m, 0, 2) < 0;
}

/** Moves the points in place. */
export function transformPoints(m: Transform, xyz: Float64Array): void {
  for (let i = 0; i < xyz.length; i += 3) {
    const x = xyz[i];
    const y = xyz[i + 1];
    const z = xyz[i + 2];
    for (let k = 0; k < 3; k++) xyz[i + k] = m[k] * x + m[4 + k] * y + m[8 + k] * z + m[12 + k];
  }
}

/** Keeps the normals perpendicular to their surface and on its outside, and makes them unit vectors. */
export function transformNormals(m: Transform, xyz: Float32Array): void {
  const sign = isMirrored(m) ? -1 : 1;
  const n: number[] = [];
  for (let axis = 0; axis < 3; axis++) for (let k = 0; k < 3; k++) n.push(sign * cofactor(m, axis, k));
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
