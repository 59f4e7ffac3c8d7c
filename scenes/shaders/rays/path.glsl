// What the shaders of ray-tracing.yaml share.
#extension GL_EXT_ray_tracing : require

layout(binding = 0) uniform accelerationStructureEXT world;
layout(push_constant) uniform View { mat4 toWorld; vec3 toSun; int samples; };

// `weight` is how much of `light` will reach the picture. `blur` is a point in a ball, another for each sample.
struct Path { vec3 light; float weight; int depth; vec3 blur; };

// The masks of instances, and the indices of the miss shaders.
const uint SEEN = 1, CASTS_SHADOW = 2;
const uint SKY = 0, SUNLIT = 1;
