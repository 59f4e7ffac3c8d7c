# A galaxy. A compute shader sets each star on its orbit, and the same buffer is then drawn as points, which add
# their light into a half-float image. Try --set count=2000000.
params:
  width: 1280
  height: 720
  count: 300000
  camera: perspective(radians(34), width / height, 0.1, 20) * lookAt([0, 1.25, 2.1], [0, -0.08, 0], [0.25, 1, 0])

buffers:
  stars: { size: 32 * count, usage: [storage_buffer, vertex_buffer] }

images:
  light: { format: r16g16b16a16_sfloat, extent: [width, height] }
  color: { format: r8g8b8a8_srgb, extent: [width, height] }

samplers:
  nearest: {}

descriptorSets:
  stars: { 0: { buffer: stars } }
  light: { 0: { image: light, sampler: nearest } }

shaders:
  orbit:
    stage: compute
    glsl: |
      #version 450
      #include "shaders/lighting.glsl"
      layout(local_size_x = 64) in;
      struct Star { vec3 position; float size; vec3 color; };
      layout(binding = 0) buffer Stars { Star stars[]; };

      void main() {
        uint id = gl_GlobalInvocationID.x;
        if (id >= stars.length()) return;
        float dice[6];
        for (uint i = 0u; i < 6u; i++) dice[i] = random(6u * id + i);

        // Each orbit is an ellipse, turned a little further than the one inside it. Where they crowd, arms appear.
        float radius = -0.25 * log(0.003 + 0.997 * dice[0] * pow(dice[1], 0.6));
        float angle = 6.2832 * dice[2];
        float turn = 6.0 * radius + 1.1 * dice[3];
        mat2 rotation = mat2(cos(turn), sin(turn), -sin(turn), cos(turn));
        vec2 place = radius * rotation * vec2(1.15 * cos(angle), 0.8 * sin(angle));
        float thickness = 0.02 + 0.1 * exp(-30.0 * radius * radius);
        vec3 position = vec3(place.x, thickness * (dice[4] - 0.5), place.y);

        // Young stars light up the arms. A few are bright points, and the rest make the haze.
        float inArm = pow(0.5 + 0.5 * cos(2.0 * angle + 1.2), 4.0) * smoothstep(0.1, 0.45, radius);
        vec3 color = mix(vec3(1, 0.58, 0.28), vec3(0.22, 0.4, 1), smoothstep(0.08, 0.6, radius)) * (0.5 + 3.0 * inArm);
        float share = 300000.0 / float(stars.length());
        if (dice[5] < 0.004 * inArm) stars[id] = Star(position, 6.0, vec3(1, 0.2, 0.45) * share);
        else if (dice[5] > 0.96) stars[id] = Star(position, 3.0, (0.2 + 0.3 * color) * dice[4] * dice[4] * share);
        else stars[id] = Star(position, 6.0 + 14.0 * radius, 0.02 / (1.0 + 3.0 * radius) * color * share);
      }
  project:
    stage: vertex
    glsl: |
      #version 450
      layout(push_constant) uniform Push { mat4 viewProjection; float zoom; };
      layout(location = 0) in vec4 positionAndSize;
      layout(location = 1) in vec3 color;
      layout(location = 0) out vec3 vColor;

      void main() {
        gl_Position = viewProjection * vec4(positionAndSize.xyz, 1);
        gl_PointSize = zoom * positionAndSize.w;
        vColor = color;
      }
  shine:
    stage: fragment
    glsl: |
      #version 450
      layout(location = 0) in vec3 vColor;
      layout(location = 0) out vec4 outLight;

      void main() {
        vec2 offset = 2.0 * gl_PointCoord - 1.0;
        float falloff = max(1.0 - dot(offset, offset), 0.0);
        outLight = vec4(falloff * falloff * vColor, 0);
      }
  fullscreen: { file: shaders/fullscreen.vert }
  expose:
    stage: fragment
    glsl: |
      #version 450
      #include "shaders/lighting.glsl"
      layout(binding = 0) uniform sampler2D light;
      layout(location = 0) in vec2 vUv;
      layout(location = 0) out vec4 outColor;

      void main() { outColor = vec4(toneMap(texture(light, vUv).rgb), 1); }

pipelines:
  orbit: { compute: orbit }
  stars:
    vertex: project
    fragment: shine
    vertexInput:
      bindings: [{ binding: 0, stride: 32 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32b32a32_sfloat }
        - { location: 1, binding: 0, format: r32g32b32_sfloat, offset: 16 }
    inputAssembly: { topology: point_list }
    colorBlend:
      attachments: [{ blendEnable: true, srcColorBlendFactor: one, dstColorBlendFactor: one }]
  expose: { vertex: fullscreen, fragment: expose }

commands:
  - bindPipeline: orbit
  - bindDescriptorSets: { descriptorSets: [stars] }
  - dispatch: ceil(count / 64)
  - pipelineBarrier: { srcStageMask: compute_shader, dstStageMask: vertex_input }

  - beginRendering:
      colorAttachments: [{ image: light, clearValue: [0.001, 0.0015, 0.005, 0] }]
  - bindPipeline: stars
  - bindVertexBuffers: { buffers: [stars] }
  - pushConstants: { values: { viewProjection: camera, zoom: height / 720 } }
  - draw: count
  - endRendering
  - pipelineBarrier: { srcStageMask: color_attachment_output, dstStageMask: fragment_shader }

  - beginRendering:
      colorAttachments: [{ image: color, loadOp: dont_care }]
  - bindPipeline: expose
  - bindDescriptorSets: { descriptorSets: [light] }
  - draw: 3
  - endRendering

outputs:
  particles.png: color
