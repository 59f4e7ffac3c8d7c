# A town of blocks in the evening sun. A depth-only pass draws it from the light, and a comparison sampler
# then says what is in shadow. One instanced draw makes the whole town. Try --set sun=140.
params:
  width: 1280
  height: 720
  sun: 200 # its bearing, in degrees
  toSun: [0.87 * cos(radians(sun)), 0.5, -0.87 * sin(radians(sun))]
  side: 27
  camera: perspective(radians(19), width / height, 5, 120) * lookAt([22, 21, 30], [0.5, 1.2, 0], [0, 1, 0])
  light: ortho(-19, 19, -12, 12, 5, 55) * lookAt(30 * toSun, [0, 0, 0], [0, 1, 0])

meshes:
  block: { file: assets/block.ply }

buffers:
  evening: { block: daylight.Evening, values: { light: light, toSun: toSun } }

images:
  color: { format: r8g8b8a8_srgb, extent: [width, height] }
  samples: { format: r8g8b8a8_srgb, extent: [width, height], samples: 4 }
  depth: { format: d32_sfloat, extent: [width, height], samples: 4 }
  shadow: { format: d16_unorm, extent: [1536, 1024] }

samplers:
  compare:
    magFilter: linear
    minFilter: linear
    compareEnable: true
    compareOp: less_or_equal
    addressModeU: clamp_to_border
    addressModeV: clamp_to_border
    borderColor: float_opaque_white

descriptorSets:
  evening: { 0: { buffer: evening }, 1: { image: shadow, sampler: compare } }

shaders:
  town:
    stage: vertex
    glsl: |
      #version 450
      #include "shaders/lighting.glsl"
      layout(push_constant) uniform Push { mat4 viewProjection; int side; };
      layout(location = 0) in vec3 position;
      layout(location = 1) in vec3 normal;
      layout(location = 0) out vec3 vPosition;
      layout(location = 1) out vec3 vNormal;
      layout(location = 2) flat out vec3 vAlbedo;

      const vec3 PAINTS[4] = { vec3(0.8, 0.2, 0.1), vec3(0.9, 0.55, 0.12), vec3(0.06, 0.42, 0.45), vec3(0.7) };

      void main() {
        // Instance 0 is the ground.
        int lot = gl_InstanceIndex - 1;
        vec2 place = vec2(lot % side, lot / side) - 0.5 * float(side - 1);
        float chance = random(uint(lot));
        float height = 0.2 + 6.5 * chance * chance * exp(-0.022 * dot(place, place));
        bool isEmpty = random(uint(lot + 9000)) < 0.25 + 0.0045 * dot(place, place);

        // Stretching would spoil the rounded edges, so the top half is lifted instead.
        vPosition = 0.42 * position + vec3(place.x, position.y > 0.0 ? height - 0.42 : 0.0, place.y);
        if (lot < 0) vPosition = vec3(60, 1, 60) * (position - vec3(0, 1, 0));
        else if (isEmpty) vPosition = vec3(0);
        vNormal = normal;
        vAlbedo = PAINTS[lot < 0 ? 3 : min(int(7.0 * random(uint(lot + 5000))), 3)];
        gl_Position = viewProjection * vec4(vPosition, 1);
      }
  daylight:
    stage: fragment
    glsl: |
      #version 450
      #include "shaders/lighting.glsl"
      layout(binding = 0) uniform Evening { mat4 light; vec3 toSun; };
      layout(binding = 1) uniform sampler2DShadow shadow;
      layout(location = 0) in vec3 vPosition;
      layout(location = 1) in vec3 vNormal;
      layout(location = 2) flat in vec3 vAlbedo;
      layout(location = 0) out vec4 outColor;

      void main() {
        vec3 normal = normalize(vNormal);
        float lit = sunlight(shadow, light * vec4(vPosition + 0.05 * normal, 1), 0.0014, 6);
        vec3 sun = vec3(3.0, 1.8, 0.85) * lit * max(dot(normal, toSun), 0.0);
        // Less of the sky is seen from the streets in the middle.
        float open = 1.0 - 0.6 * exp(-0.8 * vPosition.y - 0.012 * dot(vPosition.xz, vPosition.xz));
        vec3 sky = open * vec3(0.2, 0.28, 0.5) * (0.8 + 0.3 * normal.y);
        outColor = vec4(toneMap(vAlbedo * (sun + sky)), 1);
      }

pipelines:
  lit:
    vertex: town
    fragment: daylight
    vertexInput: &blocks
      bindings: [{ binding: 0, stride: 12 }, { binding: 1, stride: 12 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32b32_sfloat }
        - { location: 1, binding: 1, format: r32g32b32_sfloat }
    rasterization: { cullMode: back }
    depthStencil: &depthTest { depthTestEnable: true, depthWriteEnable: true }
  caster:
    vertex: town
    vertexInput: *blocks
    # The bias keeps a surface from shadowing itself.
    rasterization: { cullMode: back, depthBiasEnable: true, depthBiasConstantFactor: 4, depthBiasSlopeFactor: 1.5 }
    depthStencil: *depthTest

commands:
  - bindVertexBuffers: { buffers: [block.position, block.normal] }
  - bindIndexBuffer: block.indices

  - beginRendering:
      depthAttachment: { image: shadow, clearValue: 1 }
  - bindPipeline: caster
  - pushConstants: { values: { viewProjection: light, side: side } }
  - drawIndexed: { indexCount: block.indexCount, firstInstance: 1, instanceCount: side * side }
  - endRendering
  - pipelineBarrier: { srcStageMask: late_fragment_tests, dstStageMask: fragment_shader }

  - beginRendering:
      colorAttachments: [{ image: samples, clearValue: [0, 0, 0, 1], resolveImage: color, storeOp: dont_care }]
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: lit
  - bindDescriptorSets: { descriptorSets: [evening] }
  - pushConstants: { values: { viewProjection: camera } }
  - drawIndexed: { indexCount: block.indexCount, instanceCount: 1 + side * side }
  - endRendering

outputs:
  shadow-map.png: color
