// Every ray against every primitive in double precision, by the chapter "Ray Traversal" of the Vulkan specification.
import { CULL, RAY } from "./support.ts";

export const sub = (a, b) => a.map((each, i) => each - b[i]);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

/** Applies three rows of four to a point, or with `w` 0 to a direction. */
export const apply = (rows, vector, w = 1) => [0, 4, 8].map((at) => dot(rows.slice(at), vector) + w * rows[at + 3]);

/** The x for which x₀a + x₁b + x₂c is `target`, by Cramer's rule. */
function solve([a, b, c], target) {
  const volume = dot(a, cross(b, c));
  return [cross(b, c), cross(c, a), cross(a, b)].map((normal) => dot(target, normal) / volume);
}

/** `margin` is positive inside, and near zero where single precision may judge otherwise. */
function meetTriangle([a, b, c], origin, direction) {
  const edges = [sub(b, a), sub(c, a)];
  const [u, v, back] = solve([...edges, direction], sub(origin, a));
  return { type: 1, t: -back, u, v, front: dot(cross(...edges), direction) < 0, margin: Math.min(u, v, 1 - u - v) };
}

function meetBall(centre, origin, direction) {
  const offset = sub(origin, centre);
  const [a, b] = [dot(direction, direction), dot(offset, direction)];
  const discriminant = b * b - a * (dot(offset, offset) - 1);
  const t = (-b - Math.sqrt(Math.max(discriminant, 0))) / a;
  return { type: 2, t, u: 0, v: 0, front: false, margin: discriminant / a };
}

function survives(hit, ray, instanceFlags, declaredOpaque) {
  const has = (flag) => instanceFlags.includes(flag);
  let opaque = has("force_opaque") || (declaredOpaque && !has("force_no_opaque"));
  if (ray.flags & (RAY.opaque | RAY.noOpaque)) opaque = Boolean(ray.flags & RAY.opaque);
  if (ray.flags & (opaque ? CULL.opaque : CULL.noOpaque)) return false;
  if (ray.flags & (hit.type === 1 ? CULL.triangles : CULL.boxes)) return false;
  const culledSide = hit.type === 1 && ray.flags & (hit.front ? CULL.front : CULL.back);
  return (!culledSide || has("triangle_facing_cull_disable")) && (opaque || hit.primitive % 3 !== 0);
}

/** Gives all the hits of a ray, nearest first, with those that it misses by less than `slack`. */
export function allHits({ parts, instances }, ray, slack) {
  const hits = [];
  for (const [instance, each] of instances.entries()) {
    if ((each.mask & ray.mask) === 0) continue;
    const { transform, flags } = each;
    const columns = [0, 1, 2].map((column) => [0, 4, 8].map((row) => transform[row + column]));
    const origin = solve(columns, sub(ray.origin, apply(transform, [0, 0, 0])));
    const direction = solve(columns, ray.direction);
    for (const [index, { triangles, balls, opaque }] of parts[each.accelerationStructure].entries()) {
      for (const [primitive, shape] of (triangles ?? balls).entries()) {
        const met = (triangles ? meetTriangle : meetBall)(shape, origin, direction);
        const margin = Math.min(met.margin, met.t - ray.tMin, ray.tMax - met.t);
        if (!(margin > -slack)) continue;
        const front = met.type === 1 && met.front !== flags.includes("triangle_flip_facing");
        const record = each.instanceShaderBindingTableRecordOffset + index;
        const hit = { ...met, margin, front, primitive, instance, record, origin, direction };
        if (survives(hit, ray, flags, opaque)) hits.push(hit);
      }
    }
  }
  return hits.sort((a, b) => a.t - b.t);
}
