layout(push_constant) uniform Part {
  vec4 baseColor;
  vec4 uvTransform;
  float alphaCutoff;
  uint unlit;
  uint view;
} part;
