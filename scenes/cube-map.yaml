# A sunset is rendered into the six layers of a cube map. It then serves as the sky, and as what a glass ball,
# a chrome knot and a copper ball reflect.
params:
  width: 1280
  height: 720
  eye: [0, 0.1, 4.6]
  camera: perspective(radians(36), width / height, 0.5, 100) * lookAt(eye, [0, 0.08, 0], [0, 1, 0])

meshes:
  knot: { file: assets/knot.ply }
  ball: { file: assets/sphere.ply }

images:
  sunset: { format: r16g16b16a16_sfloat, extent: [768, 768], arrayLayers: 6, viewType: cube }
  color: { format: r8g8b8a8_srgb, extent: [width, height] }
  samples: { format: r8g8b8a8_srgb, extent: [width, height], samples: 4 }
  depth: { format: d32_sfloat, extent: [width, height], samples: 4 }

samplers:
  bilinear: { magFilter: linear, minFilter: linear }

buffers:
  view: { block: mirror.View, values: { clipToWorld: inverse(camera), eye: eye } }
  chrome: { f32: [0.85, 0.87, 0.9, 0] }
  copper: { f32: [0.95, 0.5, 0.3, 0] }
  glass: { f32: [0.06, 0.06, 0.06, 1] }

descriptorSets:
  world: { 0: { image: sunset, sampler: bilinear }, 1: { buffer: view } }

shaders:
  fullscreen: { file: shaders/fullscreen.vert }
  mesh: { file: shaders/mesh.vert }
  paint:
    stage: fragment
    glsl: |
      #version 450
      #include "shaders/lighting.glsl"
      layout(push_constant) uniform Push { int face; };
      layout(location = 0) in vec2 vUv;
      layout(location = 0) out vec4 outLight;

      const vec3 SUN = normalize(vec3(0.36, 0.06, -1));

      float noise(vec2 place) {
        uvec2 cell = uvec2(ivec2(floor(place)));
        uint corner = cell.x + 977u * cell.y;
        vec2 t = smoothstep(0.0, 1.0, fract(place));
        float near = mix(random(corner), random(corner + 1u), t.x);
        return mix(near, mix(random(corner + 977u), random(corner + 978u), t.x), t.y);
      }

      float billows(vec2 place) {
        return 0.53 * noise(place) + 0.27 * noise(2.1 * place) + 0.13 * noise(4.3 * place) + 0.07 * noise(8.9 * place);
      }

      vec3 sky(vec3 ray) {
        float nearSun = 0.5 + 0.5 * dot(ray, SUN);
        vec3 horizon = mix(vec3(1.1, 0.7, 0.75), vec3(2.0, 0.62, 0.16), pow(nearSun, 6.0));
        vec3 air = mix(vec3(0.06, 0.2, 0.6), horizon, exp(-5.5 * ray.y));
        float cloud = smoothstep(0.48, 0.8, billows(vec2(1.1, 2) * ray.xz / (ray.y + 0.12))) * smoothstep(0.02, 0.2, ray.y);
        vec3 sun = vec3(2, 1.1, 0.4) * (pow(nearSun, 500.0) + 6.0 * smoothstep(0.99985, 0.9999, nearSun));
        return mix(air, 0.15 + 0.8 * horizon, 0.8 * cloud) + sun;
      }

      void main() {
        vec2 p = 2.0 * vUv - 1.0;
        vec3 rays[6] = {
          vec3(1, -p.y, -p.x), vec3(-1, -p.y, p.x), vec3(p.x, 1, p.y),
          vec3(p.x, -1, -p.y), vec3(p.x, -p.y, 1), vec3(-p, -1)
        };
        vec3 ray = normalize(rays[face]);
        // Below the horizon, a rippled sea mirrors the sky.
        float down = max(-ray.y, 0.0);
        float ripple = (billows(vec2(2, 5) * ray.xz / (down + 0.02)) - 0.5) * min(3.0 * down, 0.35);
        vec3 light = sky(normalize(vec3(ray.x, abs(abs(ray.y) + ripple), ray.z)));
        outLight = vec4(ray.y < 0.0 ? vec3(0.004, 0.02, 0.04) + 0.7 * fresnel(vec3(0.15), down) * light : light, 1);
      }
  sky:
    stage: fragment
    glsl: |
      #version 450
      #include "shaders/lighting.glsl"
      layout(binding = 0) uniform samplerCube sunset;
      layout(binding = 1) uniform View { mat4 clipToWorld; vec3 eye; };
      layout(location = 0) in vec2 vUv;
      layout(location = 0) out vec4 outColor;

      void main() {
        vec4 far = clipToWorld * vec4(2.0 * vUv - 1.0, 1, 1);
        outColor = vec4(toneMap(texture(sunset, far.xyz / far.w - eye).rgb), 1);
      }
  mirror:
    stage: fragment
    glsl: |
      #version 450
      #include "shaders/lighting.glsl"
      layout(binding = 0) uniform samplerCube sunset;
      layout(binding = 1) uniform View { mat4 clipToWorld; vec3 eye; };
      layout(set = 1, binding = 0) uniform Material { vec3 tint; float clarity; };
      layout(location = 0) in vec3 vPosition;
      layout(location = 1) in vec3 vNormal;
      layout(location = 0) out vec4 outColor;

      void main() {
        vec3 normal = normalize(vNormal);
        vec3 ray = normalize(vPosition - eye);
        // In a ball, a ray leaves where the normal is the mirror image of the one where it came in.
        vec3 inside = refract(ray, normal, 1.0 / 1.4);
        vec3 through = clarity * texture(sunset, reflect(-ray, inside)).rgb;
        vec3 light = mix(through, texture(sunset, reflect(ray, normal)).rgb, fresnel(tint, -dot(ray, normal)));
        outColor = vec4(toneMap(light), 1);
      }

pipelines:
  paint: { vertex: fullscreen, fragment: paint }
  sky:
    vertex: fullscreen
    fragment: sky
    depthStencil: { depthTestEnable: true, depthCompareOp: less_or_equal }
  mirror:
    vertex: mesh
    fragment: mirror
    vertexInput:
      bindings: [{ binding: 0, stride: 12 }, { binding: 1, stride: 12 }, { binding: 2, stride: 8 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32b32_sfloat }
        - { location: 1, binding: 1, format: r32g32b32_sfloat }
        - { location: 2, binding: 2, format: r32g32_sfloat }
    rasterization: { cullMode: back }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }

commands:
  - bindPipeline: paint
  - repeat:
      count: 6
      as: face
      commands:
        - beginRendering:
            colorAttachments: [{ image: sunset, layer: face, loadOp: dont_care }]
        - pushConstants: { values: { face: face } }
        - draw: 3
        - endRendering
  - pipelineBarrier: { srcStageMask: color_attachment_output, dstStageMask: fragment_shader }

  - beginRendering:
      colorAttachments: [{ image: samples, loadOp: dont_care, resolveImage: color, storeOp: dont_care }]
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: mirror
  - bindDescriptorSets: { descriptorSets: [world] }

  - bindVertexBuffers: { buffers: [knot.position, knot.normal, knot.uv] }
  - bindIndexBuffer: knot.indices
  - pushDescriptorSet: { set: 1, writes: { 0: { buffer: chrome } } }
  - pushConstants: { values: { viewProjection: camera, model: rotateY(-0.1) } }
  - drawIndexed: knot.indexCount

  - bindVertexBuffers: { buffers: [ball.position, ball.normal, ball.uv] }
  - bindIndexBuffer: ball.indices
  - pushDescriptorSet: { set: 1, writes: { 0: { buffer: glass } } }
  - pushConstants: { values: { model: "translate([-1.7, 0.1, 0]) * scale(0.5)" } }
  - drawIndexed: ball.indexCount
  - pushDescriptorSet: { set: 1, writes: { 0: { buffer: copper } } }
  - pushConstants: { values: { model: "translate([1.7, -0.5, 0]) * scale(0.45)" } }
  - drawIndexed: ball.indexCount

  # Drawn last, at the far plane, the sky is shaded only where it shows.
  - bindPipeline: sky
  - draw: 3
  - endRendering

outputs:
  cube-map.png: color
