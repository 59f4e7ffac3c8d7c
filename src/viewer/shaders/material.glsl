layout(constant_id = 1) const bool CUTOUT = false;
layout(constant_id = 2) const int CORNERS = 3;
layout(set = 1, binding = 0) uniform sampler2D baseTexture;
layout(location = 0) in vec3 vPosition;
layout(location = 1) in vec3 vNormal;
layout(location = 2) in vec2 vUv;
layout(location = 3) in vec4 vColor;

// The normal on the side that is seen, whichever way the file has it.
vec3 seenNormal(vec3 toEye) {
  vec3 facet = CORNERS == 3 ? cross(dFdy(vPosition), dFdx(vPosition)) : toEye;
  vec3 normal = dot(vNormal, vNormal) > 1e-12 ? normalize(vNormal) : toEye;
  return dot(normal, facet) < 0.0 ? -normal : normal;
}

bool isOutsideDot() {
  return CORNERS == 1 && distance(gl_PointCoord, vec2(0.5)) > 0.5 + 0.5 / studio.pointSize;
}
