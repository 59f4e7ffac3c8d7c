#version 460
#define CLOSEST_HIT
#include "search.glsl"
