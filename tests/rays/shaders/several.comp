#version 460
#extension GL_EXT_ray_query : require
layout(local_size_x = 24) in;
layout(binding = 0) uniform accelerationStructureEXT worlds[2];
layout(binding = 1) writeonly buffer Results { vec4 results[]; };

// Three queries an invocation, picked differently in each, that live across barriers. One is stopped, one never begun.
void main() {
  uint id = gl_LocalInvocationIndex, own = id % 3, stopped = (id + 1) % 3, unused = (id + 2) % 3;
  rayQueryEXT queries[3];
  rayQueryInitializeEXT(queries[own], worlds[id % 4], gl_RayFlagsNoOpaqueEXT, 1, vec3(id, 1, 0), 0.25, vec3(0, 0, 2), 99);
  rayQueryInitializeEXT(queries[stopped], worlds[0], gl_RayFlagsNoOpaqueEXT, 1, vec3(0), 0, vec3(0, 0, 1), 99);
  rayQueryTerminateEXT(queries[stopped]);
  barrier();
  bool found = rayQueryProceedEXT(queries[own]);
  barrier();
  bool others = rayQueryProceedEXT(queries[stopped]) || rayQueryProceedEXT(queries[unused]);
  rayQueryConfirmIntersectionEXT(queries[unused]);
  float t = found ? rayQueryGetIntersectionTEXT(queries[own], false) : 0;
  results[id] = vec4(
    rayQueryGetWorldRayOriginEXT(queries[own]) + t * rayQueryGetWorldRayDirectionEXT(queries[own]),
    rayQueryGetRayTMinEXT(queries[own]) + rayQueryGetRayFlagsEXT(queries[own]) + float(others)
      + rayQueryGetIntersectionObjectToWorldEXT(queries[unused], true)[0][0]);
}
