# Deferred shading in one render pass. The first subpass stores positions, normals and glow; the second reads
# them as input attachments and adds up the lamps. It is drawn at twice the size and blitted down, for smooth edges.
params:
  width: 1280
  height: 720
  large: [2 * width, 2 * height]
  eye: [0, 6.2, 11.5]
  camera: perspective(radians(30), width / height, 0.5, 100) * lookAt(eye, [0, -0.2, 0.4], [0, 1, 0])
  lamps: 24
  balls: 150

meshes:
  ball: { file: assets/sphere.ply }

buffers:
  # A position and a colour for each lamp. The compute shader fills it.
  lamps: { size: 32 * lamps }

images:
  color: { format: r8g8b8a8_srgb, extent: [width, height] }
  shaded: { format: r8g8b8a8_srgb, extent: large }
  position: { format: r32g32b32a32_sfloat, extent: large }
  normal: { format: a2b10g10r10_unorm_pack32, extent: large }
  glow: { format: r8g8b8a8_unorm, extent: large }
  depth: { format: d32_sfloat, extent: large }

renderPasses:
  deferred:
    attachments:
      - { image: position, clearValue: [0, 0, 0, 0], storeOp: dont_care }
      - { image: normal, clearValue: [0, 0, 0, 0], storeOp: dont_care }
      - { image: glow, clearValue: [0, 0, 0, 0], storeOp: dont_care }
      - { image: depth, clearValue: 1, storeOp: dont_care }
      - { image: shaded, clearValue: [0, 0, 0, 1] }
    subpasses:
      - { colorAttachments: [position, normal, glow], depthStencilAttachment: depth }
      - { inputAttachments: [position, normal, glow], colorAttachments: [shaded] }

descriptorSets:
  lamps: { 0: { buffer: lamps } }
  surfaces: { 0: { image: position }, 1: { image: normal }, 2: { image: glow } }

shaders:
  hang:
    stage: compute
    glsl: |
      #version 450
      layout(local_size_x = 1) in;
      struct Lamp { vec3 position; vec3 color; };
      layout(binding = 0) buffer Lamps { Lamp lamps[]; };

      void main() {
        float n = float(gl_GlobalInvocationID.x) + 0.5;
        vec2 place = 1.15 * sqrt(n) * vec2(cos(2.4 * n), sin(2.4 * n));
        vec3 hue = 0.5 + 0.5 * cos(0.42 * place.x + 0.2 * place.y + vec3(1.6, 3.7, 5.6));
        lamps[gl_GlobalInvocationID.x] = Lamp(vec3(place.x, 0.95, place.y), hue * hue + 0.02);
      }
  place:
    stage: vertex
    glsl: |
      #version 450
      #include "shaders/lighting.glsl"
      struct Lamp { vec3 position; vec3 color; };
      layout(binding = 0) readonly buffer Lamps { Lamp lamps[]; };
      layout(push_constant) uniform Push { mat4 viewProjection; };
      layout(location = 0) in vec3 position;
      layout(location = 0) out vec3 vPosition;
      layout(location = 1) out vec3 vNormal;
      layout(location = 2) flat out vec3 vGlow;

      // The instances are the lamps, then the floor (a ball, flattened), then the balls.
      void main() {
        int n = gl_InstanceIndex - lamps.length();
        float radius = 0.15 + 0.2 * random(uint(n));
        vec2 place = 0.47 * sqrt(float(abs(n))) * vec2(cos(2.4 * float(n)), sin(2.4 * float(n)));
        vPosition = radius * position + vec3(place.x, radius, place.y);
        vNormal = position;
        vGlow = vec3(0);
        if (n < 0) {
          vPosition = lamps[gl_InstanceIndex].position + 0.05 * position;
          vGlow = 0.25 + lamps[gl_InstanceIndex].color;
        } else if (n == 0) {
          vPosition = vec3(40, 0.001, 40) * position;
          vNormal = vec3(0, 1, 0);
        }
        gl_Position = viewProjection * vec4(vPosition, 1);
      }
  store:
    stage: fragment
    glsl: |
      #version 450
      layout(location = 0) in vec3 vPosition;
      layout(location = 1) in vec3 vNormal;
      layout(location = 2) flat in vec3 vGlow;
      layout(location = 0) out vec4 position;
      layout(location = 1) out vec4 normal;
      layout(location = 2) out vec4 glow;

      void main() {
        position = vec4(vPosition, 1);
        normal = vec4(0.5 + 0.5 * normalize(vNormal), 1);
        glow = vec4(vGlow, 1);
      }
  fullscreen: { file: shaders/fullscreen.vert }
  shade:
    stage: fragment
    glsl: |
      #version 450
      #include "shaders/lighting.glsl"
      struct Lamp { vec3 position; vec3 color; };
      layout(set = 0, binding = 0) readonly buffer Lamps { Lamp lamps[]; };
      layout(input_attachment_index = 0, set = 1, binding = 0) uniform subpassInput positions;
      layout(input_attachment_index = 1, set = 1, binding = 1) uniform subpassInput normals;
      layout(input_attachment_index = 2, set = 1, binding = 2) uniform subpassInput glows;
      layout(push_constant) uniform Push { vec3 eye; };
      layout(location = 0) out vec4 outColor;

      void main() {
        vec3 position = subpassLoad(positions).xyz;
        vec3 normal = normalize(subpassLoad(normals).xyz - 0.5);
        vec3 toEye = normalize(eye - position);
        float albedo = position.y < 0.002 ? 0.2 : 0.8;
        vec3 light = 4.0 * subpassLoad(glows).rgb + albedo * vec3(0.012, 0.016, 0.03) * (1.0 + normal.y);
        for (int i = 0; i < lamps.length(); i++) {
          vec3 toLamp = lamps[i].position - position;
          float square = dot(toLamp, toLamp);
          if (square > 9.0) continue;
          toLamp *= inversesqrt(square);
          float strength = 1.7 * (1.0 - square / 9.0) / (0.15 + square) * max(dot(normal, toLamp), 0.0);
          light += strength * lamps[i].color * albedo * (1.0 + 0.2 * highlight(normal, toEye, toLamp, 90.0));
        }
        outColor = vec4(toneMap(light), 1);
      }

pipelines:
  hang: { compute: hang }
  store:
    vertex: place
    fragment: store
    vertexInput:
      bindings: [{ binding: 0, stride: 12 }]
      attributes: [{ location: 0, binding: 0, format: r32g32b32_sfloat }]
    rasterization: { cullMode: back }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }
  shade: { vertex: fullscreen, fragment: shade }

commands:
  - bindPipeline: hang
  - bindDescriptorSets: { descriptorSets: [lamps] }
  - dispatch: lamps
  - pipelineBarrier: { srcStageMask: compute_shader, dstStageMask: [vertex_shader, fragment_shader] }

  - beginRenderPass: deferred
  - bindPipeline: store
  - bindDescriptorSets: { descriptorSets: [lamps] }
  - bindVertexBuffers: { buffers: [ball.position] }
  - bindIndexBuffer: ball.indices
  - pushConstants: { values: { viewProjection: camera } }
  - drawIndexed: { indexCount: ball.indexCount, instanceCount: lamps + 1 + balls }
  - nextSubpass
  - bindPipeline: shade
  - bindDescriptorSets: { descriptorSets: [lamps, surfaces] }
  - pushConstants: { values: { eye: eye } }
  - draw: 3
  - endRenderPass

  - blitImage: { srcImage: shaded, dstImage: color, filter: linear }

outputs:
  deferred.png: color
