# Many lights, deferred: three attachments and depth, then one full-screen loop over the lights.
params:
  width: 1920
  height: 1080
  count: 32 # at most 256
  camera: perspective(radians(40), width / height, 0.5, 100) * lookAt([4, 7, 9], [0, -1, 0], [0, 1, 0])
meshes:
  knot: { file: ../generated/knot.obj, normalize: true }
buffers:
  lights: { file: ../generated/lights.bin }
images:
  color: { format: r8g8b8a8_srgb, extent: [width, height] }
  albedo: { extent: [width, height] }
  normal: { format: r16g16b16a16_sfloat, extent: [width, height] }
  position: { format: r32g32b32a32_sfloat, extent: [width, height] }
  depth: { format: d32_sfloat, extent: [width, height] }
  bricks: { file: ../generated/bricks.png, mipLevels: all }
samplers:
  nearest: { magFilter: nearest, minFilter: nearest }
  trilinear: { magFilter: linear, minFilter: linear, mipmapMode: linear }
descriptorSets:
  material: { 0: { image: bricks, sampler: trilinear } }
  surfaces:
    0: { buffer: lights }
    1: { image: albedo, sampler: nearest }
    2: { image: normal, sampler: nearest }
    3: { image: position, sampler: nearest }
shaders:
  floor: { file: ../shaders/floor.vert }
  mesh: { file: ../shaders/mesh.vert }
  fullscreen: { file: ../shaders/fullscreen.vert }
  surface:
    stage: fragment
    glsl: |
      #version 450
      layout(binding = 0) uniform sampler2D bricks;
      layout(location = 0) in vec3 vPosition;
      layout(location = 1) in vec3 vNormal;
      layout(location = 2) in vec2 vUv;
      layout(location = 0) out vec4 albedo;
      layout(location = 1) out vec4 normal;
      layout(location = 2) out vec4 position;
      void main() { albedo = texture(bricks, vUv); normal = vec4(normalize(vNormal), 0); position = vec4(vPosition, 1); }
  light:
    stage: fragment
    glsl: |
      #version 450
      struct Light { vec3 position; vec3 color; };
      layout(binding = 0) uniform Lights { Light lights[256]; };
      layout(push_constant) uniform Push { layout(offset = 80) vec3 eye; int lightCount; };
      layout(binding = 1) uniform sampler2D albedo;
      layout(binding = 2) uniform sampler2D normal;
      layout(binding = 3) uniform sampler2D position;
      layout(location = 0) in vec2 vUv;
      layout(location = 0) out vec4 outColor;
      void main() {
        vec3 base = texture(albedo, vUv).rgb, n = texture(normal, vUv).xyz, p = texture(position, vUv).xyz;
        vec3 v = normalize(eye - p);
        vec3 sum = 0.03 * base;
        for (int i = 0; i < lightCount; i++) {
          vec3 toLight = lights[i].position - p;
          float squared = dot(toLight, toLight);
          vec3 l = toLight * inversesqrt(squared);
          float shine = pow(max(dot(n, normalize(l + v)), 0.0), 32.0);
          sum += lights[i].color * (base * max(dot(n, l), 0.0) + shine) / (1.0 + squared);
        }
        outColor = vec4(sum, 1);
      }
pipelines:
  floor:
    vertex: floor
    fragment: surface
    inputAssembly: { topology: triangle_strip }
    depthStencil: &depthTest { depthTestEnable: true, depthWriteEnable: true }
  knots:
    vertex: mesh
    fragment: surface
    vertexInput:
      bindings: [{ binding: 0, stride: 12 }, { binding: 1, stride: 12 }, { binding: 2, stride: 8 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32b32_sfloat }
        - { location: 1, binding: 1, format: r32g32b32_sfloat }
        - { location: 2, binding: 2, format: r32g32_sfloat }
    rasterization: { cullMode: back }
    depthStencil: *depthTest
  light: { vertex: fullscreen, fragment: light }
commands:
  - beginRendering:
      colorAttachments:
        - { image: albedo, clearValue: [0, 0, 0, 0] }
        - { image: normal, clearValue: [0, 0, 0, 0] }
        - { image: position, clearValue: [0, 0, 0, 0] }
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: knots
  - bindDescriptorSets: { descriptorSets: [material] }
  - bindVertexBuffers: { buffers: [knot.position, knot.normal, knot.uv] }
  - bindIndexBuffer: knot.indices
  - pushConstants: { values: { viewProjection: camera, columns: 4, spacing: 2.6 } }
  - drawIndexed: { indexCount: knot.indexCount, instanceCount: 16 }
  - bindPipeline: floor
  - draw: 4
  - endRendering
  - beginRendering:
      colorAttachments: [{ image: color, loadOp: dont_care }]
  - bindPipeline: light
  - bindDescriptorSets: { descriptorSets: [surfaces] }
  - pushConstants: { values: { eye: [4, 7, 9], lightCount: count } }
  - draw: 3
  - endRendering
outputs:
  deferred-lights.png: color
