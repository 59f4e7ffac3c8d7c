// The search of query.comp as a pipeline. Each file that includes this defines its stage, and NV for those forms.
#ifdef NV
#extension GL_NV_ray_tracing : require
#define V(name) name##NV
#define TRACE traceNV
#define IGNORE ignoreIntersectionNV()
#else
#extension GL_EXT_ray_tracing : require
#define V(name) name##EXT
#define TRACE traceRayEXT
#define IGNORE ignoreIntersectionEXT
#endif
#include "report.glsl"

#if defined(RAYGEN)
layout(binding = 0) uniform V(accelerationStructure) world;
layout(location = 3) V(rayPayload) Report report;
void main() {
  Ray ray = rays[V(gl_LaunchID).x];
  TRACE(world, ray.flags, ray.mask, 0, 1, 0, ray.origin, ray.tMin, ray.direction, ray.tMax, 3);
  reports[V(gl_LaunchID).x] = report;
}
#elif defined(INTERSECTION)
V(hitAttribute) vec2 barycentrics;
void main() {
  barycentrics = vec2(0);
  V(reportIntersection)(enterBall(gl_PrimitiveID, V(gl_ObjectRayOrigin), V(gl_ObjectRayDirection)), 7);
}
#elif defined(ANY_HIT)
layout(location = 0) V(rayPayloadIn) Report report;
void main() {
  report.candidates++;
  if (gl_PrimitiveID % HOLE == 0) IGNORE;
}
#else
layout(location = 0) V(rayPayloadIn) Report report;
layout(V(shaderRecord)) buffer Record { float number; };
V(hitAttribute) vec2 barycentrics;
void main() {
  report.type = V(gl_HitKind) == 7 ? 2 : 1;
  report.t = V(gl_HitT);
  report.instance = gl_InstanceID;
  report.customIndex = V(gl_InstanceCustomIndex);
  report.record = number;
  report.primitive = gl_PrimitiveID;
  report.front = float(V(gl_HitKind) == 0xfe);
  report.u = barycentrics.x;
  report.v = barycentrics.y;
  place(report, V(gl_ObjectRayOrigin), V(gl_ObjectRayDirection), V(gl_ObjectToWorld), V(gl_WorldToObject));
}
#endif
