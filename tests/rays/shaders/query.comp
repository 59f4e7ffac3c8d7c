#version 460
#extension GL_EXT_ray_query : require
#include "report.glsl"
layout(local_size_x = 20) in;
layout(binding = 0) uniform accelerationStructureEXT world;

void judge(rayQueryEXT query) {
  int primitive = rayQueryGetIntersectionPrimitiveIndexEXT(query, false);
  if (rayQueryGetIntersectionTypeEXT(query, false) == gl_RayQueryCandidateIntersectionTriangleEXT) {
    if (primitive % HOLE != 0) rayQueryConfirmIntersectionEXT(query);
  } else if (rayQueryGetIntersectionCandidateAABBOpaqueEXT(query) || primitive % HOLE != 0) {
    vec3 origin = rayQueryGetIntersectionObjectRayOriginEXT(query, false);
    vec3 direction = rayQueryGetIntersectionObjectRayDirectionEXT(query, false);
    rayQueryGenerateIntersectionEXT(query, enterBall(primitive, origin, direction));
  }
}

void main() {
  if (gl_GlobalInvocationID.x >= rays.length()) return;
  Ray ray = rays[gl_GlobalInvocationID.x];
  Report report;
  rayQueryEXT query;
  rayQueryInitializeEXT(query, world, ray.flags, ray.mask, ray.origin, ray.tMin, ray.direction, ray.tMax);
  for (; rayQueryProceedEXT(query); report.candidates++) judge(query);

  report.type = rayQueryGetIntersectionTypeEXT(query, true);
  if (report.type != 0) {
    report.t = rayQueryGetIntersectionTEXT(query, true);
    report.instance = rayQueryGetIntersectionInstanceIdEXT(query, true);
    report.customIndex = rayQueryGetIntersectionInstanceCustomIndexEXT(query, true);
    report.record = rayQueryGetIntersectionInstanceShaderBindingTableRecordOffsetEXT(query, true)
      + rayQueryGetIntersectionGeometryIndexEXT(query, true);
    report.primitive = rayQueryGetIntersectionPrimitiveIndexEXT(query, true);
    report.front = float(rayQueryGetIntersectionFrontFaceEXT(query, true));
    report.u = rayQueryGetIntersectionBarycentricsEXT(query, true).x;
    report.v = rayQueryGetIntersectionBarycentricsEXT(query, true).y;
    place(report,
      rayQueryGetIntersectionObjectRayOriginEXT(query, true), rayQueryGetIntersectionObjectRayDirectionEXT(query, true),
      rayQueryGetIntersectionObjectToWorldEXT(query, true), rayQueryGetIntersectionWorldToObjectEXT(query, true));
  }
  reports[gl_GlobalInvocationID.x] = report;
}
