#version 460
#define NV
#define CLOSEST_HIT
#include "search.glsl"
