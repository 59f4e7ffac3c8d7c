#version 450
#include "studio.glsl"
#include "part.glsl"
layout(constant_id = 0) const bool SRGB_COLORS = false;
layout(location = 0) in vec4 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 3) in vec4 color;
layout(location = 0) out vec3 vPosition;
layout(location = 1) out vec3 vNormal;
layout(location = 2) out vec2 vUv;
layout(location = 3) out vec4 vColor;

#include "to-linear.glsl"

void main() {
  vPosition = (studio.pose * position).xyz;
  vNormal = mat3(studio.pose) * normal;
  vUv = uv * part.uvTransform.xy + part.uvTransform.zw;
  vColor = clamp(part.baseColor * color, 0.0, 1.0);
  if (SRGB_COLORS) vColor.rgb = toLinear(vColor.rgb);
  gl_Position = views[part.view] * vec4(vPosition, 1);
  gl_PointSize = part.view == 0 ? studio.pointSize : 1.0;
}
