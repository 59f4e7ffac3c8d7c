# Many lights, forward: every surface loops over a uniform array of point lights.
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
  depth: { format: d32_sfloat, extent: [width, height] }
descriptorSets:
  frame: { 0: { buffer: lights } }
shaders:
  floor: { file: ../shaders/floor.vert }
  mesh: { file: ../shaders/mesh.vert }
  surface:
    stage: fragment
    glsl: |
      #version 450
      struct Light { vec3 position; vec3 color; };
      layout(binding = 0) uniform Lights { Light lights[256]; };
      layout(push_constant) uniform Push { layout(offset = 80) vec3 eye; int lightCount; };
      layout(location = 0) in vec3 p;
      layout(location = 1) in vec3 vNormal;
      layout(location = 0) out vec4 outColor;
      void main() {
        vec3 n = normalize(vNormal), v = normalize(eye - p), base = vec3(0.7);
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
commands:
  - beginRendering:
      colorAttachments: [{ image: color, clearValue: [0, 0, 0, 1] }]
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: knots
  - bindDescriptorSets: { descriptorSets: [frame] }
  - pushConstants: { values: { eye: [4, 7, 9], lightCount: count } }
  - bindVertexBuffers: { buffers: [knot.position, knot.normal, knot.uv] }
  - bindIndexBuffer: knot.indices
  - pushConstants: { values: { viewProjection: camera, columns: 4, spacing: 2.6 } }
  - drawIndexed: { indexCount: knot.indexCount, instanceCount: 16 }
  - bindPipeline: floor
  - draw: 4
  - endRendering
outputs:
  forward-lights.png: color
