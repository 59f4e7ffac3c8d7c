// The text is the same for every model, so the shader cache serves all but the first. Loops take their counts from the
// block: unrolled, they would take longer to compile than to run.

const STUDIO = `#version 450
layout(binding = 0) uniform Studio {
  mat4 pose;
  mat4 fromClip;
  mat4 turn;
  vec4 background;
  vec3 eye;
  float floorLevel;
  float floorShadow;
  float exposure;
  float pointSize;
  int skyLights;
  int shadowTaps;
} studio;
// The camera, the key light, and each light of the sky.
layout(binding = 1) uniform Views { mat4 views[66]; };`;

const PART = `layout(push_constant) uniform Part {
  vec4 baseColor;
  vec4 uvTransform;
  float alphaCutoff;
  uint unlit;
  uint view;
} part;`;

const TO_LINEAR = `vec3 toLinear(vec3 srgb) {
  return mix(srgb / 12.92, pow((max(srgb, 0.0) + 0.055) / 1.055, vec3(2.4)), step(0.04045, srgb));
}`;

const SURFACE = `layout(constant_id = 1) const bool CUTOUT = false;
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
}`;

const LIGHTS = `layout(binding = 2) uniform sampler2DArrayShadow skyShadows;

vec3 towards(mat4 light) {
  return -2.0 * vec3(light[0].z, light[1].z, light[2].z);
}

vec3 seenBy(mat4 light, vec3 position) {
  vec3 clip = (light * vec4(position, 1)).xyz;
  return vec3(0.5 * clip.xy + 0.5, clip.z);
}

// Steps to the next of the places that spiral out to a radius of 1 in shadowTaps steps, each a golden angle after the last.
vec2 spiral(int tap, inout vec2 heading) {
  heading = mat2(-0.737369, 0.67549, -0.67549, -0.737369) * heading;
  return sqrt((float(tap) + 0.5) / float(studio.shadowTaps)) * heading;
}`;

const PLACE = `${STUDIO}
${PART}
layout(constant_id = 0) const bool SRGB_COLORS = false;
layout(location = 0) in vec4 position;
layout(location = 1) in vec3 normal;
layout(location = 2) in vec2 uv;
layout(location = 3) in vec4 color;
layout(location = 0) out vec3 vPosition;
layout(location = 1) out vec3 vNormal;
layout(location = 2) out vec2 vUv;
layout(location = 3) out vec4 vColor;

${TO_LINEAR}

void main() {
  vPosition = (studio.pose * position).xyz;
  vNormal = mat3(studio.pose) * normal;
  vUv = uv * part.uvTransform.xy + part.uvTransform.zw;
  vColor = clamp(part.baseColor * color, 0.0, 1.0);
  if (SRGB_COLORS) vColor.rgb = toLinear(vColor.rgb);
  gl_Position = views[part.view] * vec4(vPosition, 1);
  gl_PointSize = part.view == 0 ? studio.pointSize : 1.0;
}`;

const SHADE = `${STUDIO}
${PART}
${SURFACE}

${LIGHTS}

layout(constant_id = 3) const bool BLENDED = false;
layout(binding = 3) uniform sampler2DShadow keyShadow;
layout(location = 0) out vec4 outColor;

// How much of the sky above a surface is not hidden by the model.
float openSky(vec3 normal) {
  vec3 lifted = vPosition + 0.03 * normal;
  vec2 sum = vec2(0);
  for (int i = 0; i < studio.skyLights; i++) {
    float cosine = dot(normal, towards(views[2 + i]));
    if (cosine <= 0.0) continue;
    vec3 place = seenBy(views[2 + i], lifted);
    sum += cosine * vec2(textureGrad(skyShadows, vec4(place.xy, i, place.z - 0.004), vec2(0), vec2(0)), 1);
  }
  return sum.x / max(sum.y, 1e-6);
}

float keyLight(vec3 normal) {
  vec3 place = seenBy(views[1], vPosition + 0.016 * normal);
  float sum = 0.0;
  vec2 heading = vec2(1, 0);
  for (int tap = 0; tap < studio.shadowTaps; tap++) {
    sum += textureLod(keyShadow, place + vec3(0.008 * spiral(tap, heading), -0.003), 0.0);
  }
  return sum / float(studio.shadowTaps);
}

// Leaves colours as they are up to 0.75, and eases what is brighter towards white.
vec3 toneMap(vec3 light) {
  float peak = max(max(light.r, light.g), max(light.b, 0.75));
  float eased = 1.0 - 0.0625 / (peak - 0.5);
  return mix(vec3(eased), light * eased / peak, 1.0 / (1.0 + 0.15 * (peak - eased)));
}

vec3 lit(vec3 albedo) {
  vec3 toEye = normalize(studio.eye - vPosition);
  vec3 normal = seenNormal(toEye);
  vec3 toKey = towards(views[1]);
  vec3 inView = mat3(studio.turn) * normal;
  float open = openSky(normal);
  float key = max(dot(normal, toKey), 0.0) * (CORNERS == 3 ? keyLight(normal) : open);
  float fill = max(dot(inView, vec3(0.8, -0.1, 0.59)), 0.0);
  vec3 sky = mix(vec3(0.17, 0.16, 0.15), vec3(0.42, 0.44, 0.48), 0.5 + 0.5 * normal.y) + 0.17 * fill;
  vec3 diffuse = sky * mix(0.12, 1.0, open * sqrt(open)) + key * vec3(0.86, 0.82, 0.75);

  float highlight = 0.16 * key * pow(max(dot(normal, normalize(toEye + toKey)), 0.0), 48.0);
  float sheen = 0.006 + 0.16 * pow(1.0 - clamp(dot(normal, toEye), 0.0, 1.0), 4.0);
  return toneMap(studio.exposure * (albedo * diffuse + highlight + sheen * open));
}

void main() {
  vec4 base = vColor * texture(baseTexture, vUv);
  vec3 color = part.unlit != 0 ? base.rgb : lit(base.rgb);
  // The alpha of a cutout becomes coverage, which rises from none to all within one pixel of its edge.
  if (CUTOUT) outColor = vec4(color, 1.0 + (base.a - part.alphaCutoff) / max(fwidth(base.a), 1e-6));
  else outColor = vec4(color, 1) * (BLENDED ? base.a : 1.0);
  if (isOutsideDot()) discard;
}`;

const SURVEY = `${STUDIO}
${PART}
${SURFACE}

layout(location = 0) out vec4 outNormal;
layout(location = 1) out float outDepth;

void main() {
  vec3 normal = seenNormal(normalize(studio.eye - vPosition));
  outNormal = vec4(0.5 + 0.5 * (mat3(studio.turn) * normal), 1);
  outDepth = 0.5 - 0.5 * (mat3(studio.turn) * vPosition).z;
  if (CUTOUT && vColor.a * texture(baseTexture, vUv).a < part.alphaCutoff || isOutsideDot()) discard;
}`;

const SCREEN = `#version 450
layout(location = 0) out vec2 vClip;

void main() {
  vClip = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4.0 - 1.0;
  gl_Position = vec4(vClip, 0, 1);
}`;

const FLOOR = `${STUDIO}
${LIGHTS}

layout(location = 0) in vec2 vClip;
layout(location = 0) out float outShadow;

// How much of the sky the model hides from the floor, up to 1.5 from its middle.
void main() {
  vec3 position = vec3(1.5 * vClip.x, studio.floorLevel - 0.01, 1.5 * vClip.y);
  vec2 sum = vec2(0);
  vec2 heading = vec2(1, 0);
  for (int i = 0; i < studio.skyLights / 2; i++) {
    float height = towards(views[2 + i]).y;
    vec3 place = seenBy(views[2 + i], position);
    for (int tap = 0; tap < 4 * studio.shadowTaps; tap++) {
      vec4 near = vec4(place.xy + 0.055 * spiral(tap, heading), i, min(place.z, 1.0));
      sum += height * height * vec2(1.0 - textureGrad(skyShadows, near, vec2(0), vec2(0)), 1);
    }
  }
  outShadow = sum.x / sum.y * (1.0 - smoothstep(0.45, 1.0, length(vClip)));
}`;

const FINISH = `${STUDIO}
layout(binding = 4) uniform sampler2D floorShadows;
layout(binding = 5) uniform sampler2D layer;
layout(location = 0) in vec2 vClip;
layout(location = 0) out vec4 outColor;

${TO_LINEAR}

float shadowBehind() {
  vec4 far = studio.fromClip * vec4(vClip, 1, 1);
  vec3 ray = normalize(far.xyz / far.w - studio.eye);
  float above = studio.eye.y - studio.floorLevel;
  if (above <= 0.0 || ray.y > -1e-3) return 0.0;
  vec2 place = studio.eye.xz - ray.xz * above / ray.y;
  vec2 margin = 1.0 - smoothstep(0.8, 0.98, abs(vClip));
  return clamp(studio.floorShadow * margin.x * margin.y * textureLod(floorShadows, place / 3.0 + 0.5, 0.0).r, 0.0, 1.0);
}

// Lays the model over its shadow and the background, all premultiplied, and then makes the alpha straight.
void main() {
  vec4 background = vec4(toLinear(studio.background.rgb), 1) * studio.background.a;
  vec4 model = texelFetch(layer, ivec2(gl_FragCoord.xy), 0);
  vec4 sum = model + (1.0 - model.a) * mix(background, vec4(0, 0, 0, 1), shadowBehind());
  outColor = vec4(sum.rgb / max(sum.a, 1e-6), sum.a);
}`;

/** The GLSL of a model's scene, by name. */
export const SHADERS = {
  place: { stage: "vertex", glsl: PLACE },
  shade: { stage: "fragment", glsl: SHADE },
  survey: { stage: "fragment", glsl: SURVEY },
  screen: { stage: "vertex", glsl: SCREEN },
  floor: { stage: "fragment", glsl: FLOOR },
  finish: { stage: "fragment", glsl: FINISH },
};
