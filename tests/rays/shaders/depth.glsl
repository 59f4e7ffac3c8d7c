layout(binding = 0) uniform accelerationStructureEXT world;

// How far it is from (x, y, 0) along z to the first triangle; 0 if there is none.
float depthAt(vec2 place) {
  rayQueryEXT query;
  rayQueryInitializeEXT(query, world, gl_RayFlagsOpaqueEXT, 0xff, vec3(place, 0), 0, vec3(0, 0, 1), 99);
  while (rayQueryProceedEXT(query));
  return rayQueryGetIntersectionTypeEXT(query, true) == 0 ? 0 : rayQueryGetIntersectionTEXT(query, true);
}
