# Point clouds, drawn by a compute shader with no descriptors. It follows a list of parts by their device addresses,
# scatters points over each mesh, and keeps the nearest in every pixel with a 64-bit atomic of depth above colour.
params:
  width: 1280
  height: 720
  points: floor(width * height / 3) # for each part
  camera: perspective(radians(30), width / height, 1, 50) * lookAt([0, 1.6, 7], [0, -0.05, 0], [0, 1, 0])

meshes:
  knot: { file: assets/knot.ply, normalize: true }
  ball: { file: assets/sphere.ply, normalize: true }
  block: { file: assets/block.ply, normalize: true }

buffers:
  pixels: { size: 8 * width * height }
  first:
    block: scatter.Part
    values:
      next: second.address
      positions: knot.position.address
      indices: knot.indices.address
      triangles: knot.indexCount / 3
      placement: scale(1.35) * rotateX(0.3)
      tint: [1, 0.55, 0.15]
  second:
    block: scatter.Part
    values:
      next: third.address
      positions: ball.position.address
      indices: ball.indices.address
      triangles: ball.indexCount / 3
      placement: translate([-2.35, -0.2, -0.6]) * scale(0.85)
      tint: [0.2, 0.65, 1]
  third:
    block: scatter.Part
    values:
      next: 0
      positions: block.position.address
      indices: block.indices.address
      triangles: block.indexCount / 3
      placement: translate([2.35, -0.25, -0.6]) * rotateY(0.5) * scale(0.65)
      tint: [0.45, 0.95, 0.5]

images:
  color: { format: r8g8b8a8_srgb, extent: [width, height] }

shaders:
  scatter:
    stage: compute
    glsl: |
      #version 460
      #extension GL_EXT_buffer_reference : require
      #extension GL_EXT_scalar_block_layout : require
      #extension GL_EXT_shader_atomic_int64 : require
      #extension GL_EXT_shader_explicit_arithmetic_types_int64 : require
      layout(local_size_x = 64) in;

      layout(buffer_reference, scalar) readonly buffer Positions { vec3 at[]; };
      layout(buffer_reference, scalar) readonly buffer Triangles { uvec3 at[]; };
      layout(buffer_reference) buffer Pixels { uint64_t at[]; };
      layout(buffer_reference) buffer Part;
      layout(buffer_reference) readonly buffer Part {
        Part next;
        Positions positions;
        Triangles indices;
        uint triangles;
        mat4 placement;
        vec3 tint;
      };
      layout(push_constant) uniform Frame { mat4 camera; Part parts; Pixels pixels; ivec2 size; };

      void scatter(Part part, uint point) {
        uvec3 corners = part.indices.at[point % part.triangles];
        mat3 triangle;
        for (int i = 0; i < 3; i++) triangle[i] = (part.placement * vec4(part.positions.at[corners[i]], 1)).xyz;

        // Multiples of two irrational numbers spread evenly over a square, which is folded into the triangle.
        vec2 spot = vec2(uvec2(3242174889u, 2447445414u) * (point / part.triangles + 1)) / 4294967296.0;
        if (spot.x + spot.y > 1) spot = 1 - spot;
        vec4 clip = camera * vec4(triangle * vec3(spot, 1 - spot.x - spot.y), 1);
        ivec2 pixel = ivec2(floor((0.5 + 0.5 * clip.xy / clip.w) * size));
        if (pixel != clamp(pixel, ivec2(0), size - 1)) return;

        vec3 across = cross(triangle[1] - triangle[0], triangle[2] - triangle[0]);
        float light = 0.04 + pow(0.5 + 0.5 * dot(normalize(across), normalize(vec3(-1, 2, 2))), 3);
        vec3 shade = dot(across, across) > 0 ? part.tint * light : vec3(0); // A triangle at a pole has no normal.
        uint nearness = floatBitsToUint(1 / clip.w);
        atomicMax(pixels.at[pixel.y * size.x + pixel.x], uint64_t(nearness) << 32 | packUnorm4x8(vec4(sqrt(shade), 1)));
      }

      void main() {
        for (Part part = parts; uint64_t(part) != 0; part = part.next) scatter(part, gl_GlobalInvocationID.x);
      }
  fullscreen: { file: shaders/fullscreen.vert }
  show:
    stage: fragment
    glsl: |
      #version 460
      #extension GL_EXT_buffer_reference : require
      layout(buffer_reference) readonly buffer Pixels { uvec2 at[]; };
      layout(push_constant) uniform Frame { Pixels pixels; ivec2 size; };
      layout(location = 0) in vec2 vUv;
      layout(location = 0) out vec4 outColor;

      void main() {
        vec4 point = unpackUnorm4x8(pixels.at[int(gl_FragCoord.y) * size.x + int(gl_FragCoord.x)].x);
        vec3 backdrop = mix(vec3(0.02, 0.025, 0.045), vec3(0.003), length(vUv - 0.5));
        outColor = vec4(mix(backdrop, point.rgb * point.rgb, point.a), 1);
      }

pipelines:
  scatter: { compute: scatter }
  show: { vertex: fullscreen, fragment: show }

commands:
  - fillBuffer: { dstBuffer: pixels, data: 0 }
  - pipelineBarrier: { srcStageMask: transfer, dstStageMask: compute_shader }
  - bindPipeline: scatter
  - pushConstants: { values: { camera: camera, parts: first.address, pixels: pixels.address, size: [width, height] } }
  - dispatch: ceil(points / 64)
  - pipelineBarrier: { srcStageMask: compute_shader, dstStageMask: fragment_shader }
  - beginRendering: [color]
  - bindPipeline: show
  - pushConstants: { values: { pixels: pixels.address, size: [width, height] } }
  - draw: 3
  - endRendering

outputs:
  device-addresses.png: color
