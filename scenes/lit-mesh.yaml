# A glazed knot inlaid with gold, in a photographer's studio: a mesh from a file, a mipmapped texture,
# a soft shadow and 4× multisampling. Try --set turn=40, or --set width=3840 --set height=2160.
params:
  width: 1280
  height: 720
  turn: -12 # in degrees
  eye: [0, 1.1, 5.4]
  toLight: [-0.5, 0.72, 0.48]
  camera: perspective(radians(23), width / height, 0.5, 100) * lookAt(eye, [0, -0.05, 0], [0, 1, 0])
  light: ortho(-2, 2, -2, 2, 1, 9) * lookAt(4 * toLight, [0, 0, 0], [0, 1, 0])
  pose: rotateY(radians(turn))

meshes:
  knot: { file: assets/knot.ply }

buffers:
  studio: { block: glaze.Studio, values: { light: light, eye: eye, toLight: toLight } }
  floor:
    # A position, a normal and a texture coordinate in each row.
    f32:
      - [-40, -0.86, -60, 0, 1, 0, 0, 0]
      - [0, -0.86, 30, 0, 1, 0, 0, 0]
      - [40, -0.86, -60, 0, 1, 0, 0, 0]

images:
  color: { format: r8g8b8a8_srgb, extent: [width, height] }
  samples: { format: r8g8b8a8_srgb, extent: [width, height], samples: 4 }
  depth: { format: d32_sfloat, extent: [width, height], samples: 4 }
  shadow: { format: d32_sfloat, extent: [512, 512] }
  inlay: { file: assets/inlay.png, format: r8g8b8a8_srgb, mipLevels: all }

samplers:
  trilinear: { magFilter: linear, minFilter: linear, mipmapMode: linear }
  compare:
    magFilter: linear
    minFilter: linear
    compareEnable: true
    compareOp: less_or_equal
    addressModeU: clamp_to_edge
    addressModeV: clamp_to_edge

descriptorSets:
  studio:
    0: { buffer: studio }
    1: { image: shadow, sampler: compare }
    2: { image: inlay, sampler: trilinear }

shaders:
  mesh: { file: shaders/mesh.vert }
  glaze:
    stage: fragment
    glsl: |
      #version 450
      #include "shaders/lighting.glsl"
      layout(binding = 0) uniform Studio { mat4 light; vec3 eye; vec3 toLight; };
      layout(binding = 1) uniform sampler2DShadow shadow;
      layout(binding = 2) uniform sampler2D inlay;
      layout(location = 0) in vec3 vPosition;
      layout(location = 1) in vec3 vNormal;
      layout(location = 2) in vec2 vUv;
      layout(location = 0) out vec4 outColor;

      // What a mirror would show: a warm soft box, a cool one behind, and the floor.
      vec3 surroundings(vec3 ray, float lit) {
        vec3 room = mix(vec3(0.30, 0.28, 0.27), vec3(0.42, 0.47, 0.56), smoothstep(-0.3, 0.5, ray.y));
        vec3 key = vec3(15, 13.5, 11.5) * smoothstep(0.9, 0.97, dot(ray, toLight));
        vec3 rim = vec3(3, 4.2, 6) * smoothstep(0.8, 0.95, dot(ray, vec3(0.87, 0.35, -0.35)));
        return room + lit * key + rim;
      }

      void main() {
        vec3 normal = normalize(vNormal);
        vec3 toEye = normalize(eye - vPosition);
        vec4 texel = texture(inlay, vUv);
        float gold = texel.a;
        float lit = sunlight(shadow, light * vec4(vPosition + 0.06 * normal, 1), 0.008, 12);
        // The parts that face the middle of the knot see less of the room.
        float open = smoothstep(-1.1, 0.7, dot(normal, vPosition) + 0.5 * dot(normal, toEye));

        vec3 diffuse = open * vec3(0.6, 0.68, 0.8) + vec3(3.2, 2.9, 2.5) * lit * max(dot(normal, toLight), 0.0);
        vec3 mirrored = open * surroundings(reflect(-toEye, normal), lit);
        vec3 share = fresnel(mix(vec3(0.045), texel.rgb, gold), max(dot(normal, toEye), 0.25));
        outColor = vec4(toneMap(texel.rgb * (1.0 - 0.65 * gold) * diffuse + share * mirrored), 1);
      }
  backdrop:
    stage: fragment
    glsl: |
      #version 450
      #include "shaders/lighting.glsl"
      layout(binding = 0) uniform Studio { mat4 light; };
      layout(binding = 1) uniform sampler2DShadow shadow;
      layout(location = 0) in vec3 vPosition;
      layout(location = 0) out vec4 outColor;

      void main() {
        vec2 place = vPosition.xz;
        vec2 fromPool = (place - vec2(0.3, -0.9)) * vec2(1, 0.62);
        float pool = 1.0 / (1.0 + 0.2 * dot(fromPool, fromPool));
        float contact = 1.0 - 0.6 * exp(-dot(place * place, vec2(1.6, 6)));
        float lit = sunlight(shadow, light * vec4(vPosition, 1), 0.017, 28);
        vec3 lamps = pool * pool * contact * (vec3(0.1, 0.11, 0.15) + vec3(0.72, 0.56, 0.4) * lit);
        outColor = vec4(toneMap(vec3(0.016, 0.02, 0.031) + lamps), 1);
      }

pipelines:
  # With no fragment shader, this writes depth alone.
  caster: &solid
    vertex: mesh
    vertexInput:
      bindings: [{ binding: 0, stride: 12 }, { binding: 1, stride: 12 }, { binding: 2, stride: 8 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32b32_sfloat }
        - { location: 1, binding: 1, format: r32g32b32_sfloat }
        - { location: 2, binding: 2, format: r32g32_sfloat }
    rasterization: { cullMode: back }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }
  glaze: { <<: *solid, fragment: glaze }
  backdrop: { <<: *solid, fragment: backdrop, dynamicState: [vertex_input_binding_stride] }

commands:
  - bindVertexBuffers: { buffers: [knot.position, knot.normal, knot.uv] }
  - bindIndexBuffer: knot.indices

  - beginDebugUtilsLabel: shadow map
  - beginRendering:
      depthAttachment: { image: shadow, clearValue: 1 }
  - bindPipeline: caster
  - pushConstants: { values: { viewProjection: light, model: pose } }
  - drawIndexed: knot.indexCount
  - endRendering
  - pipelineBarrier: { srcStageMask: late_fragment_tests, dstStageMask: fragment_shader }
  - endDebugUtilsLabel

  - beginDebugUtilsLabel: studio
  - beginRendering:
      colorAttachments:
        - { image: samples, clearValue: [0.012, 0.015, 0.023, 1], resolveImage: color, storeOp: dont_care }
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: glaze
  - bindDescriptorSets: { descriptorSets: [studio] }
  - pushConstants: { values: { viewProjection: camera } }
  - drawIndexed: knot.indexCount
  - bindPipeline: backdrop
  - bindVertexBuffers2: { buffers: [floor, floor, floor], offsets: [0, 12, 24], strides: [32, 32, 32] }
  - pushConstants: { values: { model: scale(1) } }
  - draw: 3
  - endRendering
  - endDebugUtilsLabel

outputs:
  lit-mesh.png: color
