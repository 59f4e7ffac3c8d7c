// Shades a hit with a ray towards the sun and rays that bounce or pass through. The material is the data of the hit group's record.
#include "path.glsl"
layout(shaderRecordEXT) buffer Material { vec3 albedo; float metal; float roughness; float glass; };
layout(location = 0) rayPayloadInEXT Path path;
layout(location = 1) rayPayloadEXT float lit;

// One less than the pipeline's maxRecursionDepth, which leaves room for the last hit's shadow ray.
const int DEEPEST = 5;
const vec3 SUN = vec3(4.2, 2.9, 1.7);

vec3 follow(vec3 origin, vec3 direction, vec3 tint) {
  Path here = path;
  float weight = here.weight * max(tint.r, max(tint.g, tint.b));
  if (here.depth == DEEPEST || weight < 0.02) return 0.05 * tint;
  path.weight = weight;
  path.depth++;
  traceRayEXT(world, gl_RayFlagsNoneEXT, SEEN, 0, 0, SKY, origin, 2e-3, normalize(direction), 1e3, 0);
  vec3 light = tint * path.light;
  path = here;
  return light;
}

vec3 sunlight(vec3 point, vec3 normal) {
  vec3 direction = normalize(toSun + 0.0025 * path.blur);
  float facing = dot(normal, direction);
  uint flags = gl_RayFlagsTerminateOnFirstHitEXT | gl_RayFlagsSkipClosestHitShaderEXT;
  lit = 0;
  if (facing > 0) traceRayEXT(world, flags, CASTS_SHADOW, 0, 0, SUNLIT, point, 5e-3, direction, 1e3, 1);
  return SUN * facing * lit;
}

void shade(vec3 outward) {
  vec3 ray = gl_WorldRayDirectionEXT;
  vec3 point = gl_WorldRayOriginEXT + gl_HitTEXT * ray;
  bool enters = dot(ray, outward) < 0;
  vec3 normal = enters ? outward : -outward;
  float grazing = pow(1 + dot(ray, normal), 5);
  vec3 mirrored = reflect(ray, normal) + roughness * path.blur;

  vec3 light = vec3(0), tint = mix(mix(vec3(0.06), albedo, metal), vec3(1), grazing);
  if (glass > 0) {
    vec3 bent = refract(ray, normal, enters ? 1 / glass : glass);
    if (bent != vec3(0)) light = follow(point, bent, (1 - tint) * albedo);
    else tint = vec3(1);
  } else {
    vec3 sun = sunlight(point, normal);
    float highlight = pow(max(dot(reflect(ray, normal), toSun), 0), 120);
    light = (1 - metal) * (1 - tint) * albedo * (sun + vec3(0.035, 0.055, 0.11)) + 6 * tint * sun * highlight;
  }
  path.light = light + follow(point, mirrored, tint);
}
