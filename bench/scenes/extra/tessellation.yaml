# Tessellation: a terrain of quad patches, cut finer where they are near, and displaced by a texture.
params:
  width: 1920
  height: 1080
  side: 48 # patches
  detail: 16 # the level of an edge at distance 1
  eye: [0, 0.55, 1.35]
images:
  color: { extent: [width, height] }
  depth: { format: d32_sfloat, extent: [width, height] }
  heights: { file: ../generated/marble.png, mipLevels: all }
samplers:
  smooth: { magFilter: linear, minFilter: linear }
descriptorSets:
  land: { 0: { image: heights, sampler: smooth } }
shaders:
  vs:
    stage: vertex
    glsl: |
      #version 450
      layout(push_constant) uniform Push { mat4 viewProjection; vec3 eye; float detail; int side; };
      layout(location = 0) out vec2 corner;
      void main() {
        corner = vec2((gl_VertexIndex >> 2) + (gl_VertexIndex & 1), gl_InstanceIndex + (gl_VertexIndex >> 1 & 1)) * 2.0 / side - 1.0;
      }
  control:
    stage: tessellation_control
    glsl: |
      #version 450
      layout(vertices = 4) out;
      layout(push_constant) uniform Push { mat4 viewProjection; vec3 eye; float detail; int side; };
      layout(location = 0) in vec2 corner[];
      layout(location = 0) out vec2 kept[];
      float level(int a, int b) {
        vec2 middle = 0.5 * (corner[a] + corner[b]);
        return detail / distance(eye, vec3(middle.x, 0, middle.y));
      }
      void main() {
        kept[gl_InvocationID] = corner[gl_InvocationID];
        if (gl_InvocationID != 0) return;
        gl_TessLevelOuter = float[](level(0, 2), level(0, 1), level(1, 3), level(2, 3));
        gl_TessLevelInner = float[](level(0, 3), level(0, 3));
      }
  evaluate:
    stage: tessellation_evaluation
    glsl: |
      #version 450
      layout(quads, fractional_even_spacing, ccw) in;
      layout(push_constant) uniform Push { mat4 viewProjection; vec3 eye; float detail; int side; };
      layout(binding = 0) uniform sampler2D heights;
      layout(location = 0) in vec2 kept[];
      layout(location = 0) out vec4 vColor;
      float ground(vec2 p) { return 0.12 * textureLod(heights, 0.25 * p + 0.5, 2).g; }
      void main() {
        vec2 p = mix(mix(kept[0], kept[1], gl_TessCoord.x), mix(kept[2], kept[3], gl_TessCoord.x), gl_TessCoord.y);
        float h = ground(p);
        vec3 normal = normalize(vec3(h - ground(p + vec2(0.01, 0)), 0.01, h - ground(p + vec2(0, 0.01))));
        vec3 soil = mix(vec3(0.25, 0.5, 0.2), vec3(0.9, 0.85, 0.8), smoothstep(0.05, 0.11, h));
        vColor = vec4(soil * (0.2 + 0.8 * max(dot(normal, vec3(0.667, 0.667, 0.333)), 0.0)), 1);
        gl_Position = viewProjection * vec4(p.x, h, p.y, 1);
      }
  fs: { file: ../shaders/color.frag }
pipelines:
  land:
    vertex: vs
    tessellationControl: control
    tessellationEvaluation: evaluate
    fragment: fs
    inputAssembly: { topology: patch_list }
    tessellation: { patchControlPoints: 4 }
    rasterization: { cullMode: back }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }
commands:
  - beginRendering:
      colorAttachments: [{ image: color, clearValue: [0.5, 0.7, 0.9, 1] }]
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: land
  - bindDescriptorSets: { descriptorSets: [land] }
  - pushConstants:
      values:
        viewProjection: perspective(radians(45), width / height, 0.05, 10) * lookAt(eye, [0, -0.1, 0.1], [0, 1, 0])
        eye: eye
        detail: detail
        side: side
  # An instance for each row, since lavapipe garbles a draw whose patches have more than 65,536 vertices in one.
  - draw: { vertexCount: 4 * side, instanceCount: side }
  - endRendering
outputs:
  tessellation.png: color
