// Shaders that call each other as push constants say, along the z axis from (x, 0, 0).
#extension GL_EXT_ray_tracing : require
layout(binding = 0) uniform accelerationStructureEXT world;
layout(binding = 1) buffer Results { uint next; uint results[]; };
layout(push_constant) uniform Orders { uint flags, offset, stride, missIndex; int bounces, fanOut, callable, nested; };
layout(shaderRecordEXT) buffer Record { uint number; };
struct Trail { uint sum; int depth; double unused; };

#define TRACE(z) traceRayEXT(world, flags, 0xff, offset, stride, missIndex, vec3(gl_LaunchIDEXT.x, 0, z), 0.5, vec3(0, 0, 1), 99, 0)
