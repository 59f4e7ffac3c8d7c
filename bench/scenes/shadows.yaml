# A whole frame: a shadow map, then textured meshes with filtered shadows, sRGB and 4× multisampling.
params:
  width: 1920
  height: 1080
  columns: 5
  camera: perspective(radians(40), width / height, 0.5, 100) * lookAt([6, 5, 10], [0, -1, 0], [0, 1, 0])
  light: ortho(-10, 10, -10, 10, 1, 30) * lookAt([5, 10, 10], [0, 0, 0], [0, 1, 0])
meshes:
  knot: { file: generated/knot.obj, normalize: true }
buffers:
  floor:
    f32:
      - [-40, -0.98, -40, 0, 1, 0, 0, 0]
      - [-40, -0.98, 40, 0, 1, 0, 0, 10]
      - [40, -0.98, -40, 0, 1, 0, 10, 0]
      - [40, -0.98, 40, 0, 1, 0, 10, 10]
  floorIndices: { u16: [0, 1, 2, 2, 1, 3] }
  lighting: { block: lit.Lighting, values: { lightViewProjection: light, direction: [0.333, 0.667, 0.667] } }
images:
  color: { format: r8g8b8a8_srgb, extent: [width, height] }
  samples: { format: r8g8b8a8_srgb, extent: [width, height], samples: 4 }
  depth: { format: d32_sfloat, extent: [width, height], samples: 4 }
  shadow: { format: d32_sfloat, extent: [2048, 2048] }
  marble: { file: generated/marble.png, format: r8g8b8a8_srgb, mipLevels: all }
  bricks: { file: generated/bricks.png, format: r8g8b8a8_srgb, mipLevels: all }
samplers:
  trilinear: { magFilter: linear, minFilter: linear, mipmapMode: linear }
  compare:
    {
      magFilter: linear,
      minFilter: linear,
      compareEnable: true,
      compareOp: less_or_equal,
      addressModeU: clamp_to_border,
      addressModeV: clamp_to_border,
      borderColor: float_opaque_white,
    }
descriptorSets:
  frame: { 0: { buffer: lighting }, 1: { image: shadow, sampler: compare } }
  marble: { 0: { image: marble, sampler: trilinear } }
  bricks: { 0: { image: bricks, sampler: trilinear } }
shaders:
  vs: { file: shaders/mesh.vert }
  lit:
    stage: fragment
    glsl: |
      #version 450
      layout(set = 0, binding = 0) uniform Lighting { mat4 lightViewProjection; vec3 direction; };
      layout(set = 0, binding = 1) uniform sampler2DShadow shadow;
      layout(set = 1, binding = 0) uniform sampler2D albedo;
      layout(location = 0) in vec3 vPosition;
      layout(location = 1) in vec3 vNormal;
      layout(location = 2) in vec2 vUv;
      layout(location = 0) out vec4 outColor;
      void main() {
        vec3 n = normalize(vNormal);
        vec3 p = (lightViewProjection * vec4(vPosition + 0.03 * n, 1)).xyz;
        float visible = 0.0;
        for (int i = 0; i < 4; i++) {
          vec2 tap = (vec2(i & 1, i >> 1) - 0.5) / 1024.0;
          visible += 0.25 * texture(shadow, vec3(p.xy * 0.5 + 0.5 + tap, min(p.z, 1.0) - 0.001));
        }
        outColor = vec4(texture(albedo, vUv).rgb * (0.18 + 0.85 * visible * max(dot(n, direction), 0.0)), 1);
      }
pipelines:
  caster:
    vertex: vs
    vertexInput: &meshInput
      bindings: [{ binding: 0, stride: 12 }, { binding: 1, stride: 12 }, { binding: 2, stride: 8 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32b32_sfloat }
        - { location: 1, binding: 1, format: r32g32b32_sfloat }
        - { location: 2, binding: 2, format: r32g32_sfloat }
    depthStencil: &depthTest { depthTestEnable: true, depthWriteEnable: true }
  lit:
    vertex: vs
    fragment: lit
    vertexInput: *meshInput
    rasterization: { cullMode: back }
    depthStencil: *depthTest
    dynamicState: [vertex_input_binding_stride]
commands:
  - beginRendering:
      depthAttachment: { image: shadow, clearValue: 1 }
  - bindPipeline: caster
  - bindVertexBuffers: { buffers: [knot.position, knot.normal, knot.uv] }
  - bindIndexBuffer: knot.indices
  - pushConstants: { values: { viewProjection: light, columns: columns, spacing: 2.4 } }
  - drawIndexed: { indexCount: knot.indexCount, instanceCount: columns * columns }
  - endRendering
  - beginRendering:
      colorAttachments: [{ image: samples, clearValue: [0.4, 0.55, 0.8, 1], resolveImage: color, storeOp: dont_care }]
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: lit
  - bindDescriptorSets: { descriptorSets: [frame, bricks] }
  - bindVertexBuffers2: { buffers: [floor, floor, floor], offsets: [0, 12, 24], strides: [32, 32, 32] }
  - bindIndexBuffer: { buffer: floorIndices, indexType: uint16 }
  - pushConstants: { values: { viewProjection: camera, columns: 1 } }
  - drawIndexed: 6
  - bindDescriptorSets: { firstSet: 1, descriptorSets: [marble] }
  - bindVertexBuffers2: { buffers: [knot.position, knot.normal, knot.uv], strides: [12, 12, 8] }
  - bindIndexBuffer: knot.indices
  - pushConstants: { values: { columns: columns } }
  - drawIndexed: { indexCount: knot.indexCount, instanceCount: columns * columns }
  - endRendering
outputs:
  shadows.png: color
