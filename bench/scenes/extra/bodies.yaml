# Bound by compute: the pull of every body on every other, through shared memory, then their field as a storage image.
params: { width: 1920, height: 1080, count: 4096 } # a multiple of 64
buffers:
  points: { file: ../generated/points.bin }
  moved: { size: count * 16 }
images:
  color: { extent: [width, height] }
descriptorSets:
  bodies: { 0: { buffer: points, range: count * 16 }, 1: { buffer: moved } }
  canvas: { 0: { buffer: moved }, 1: { image: color } }
shaders:
  attract:
    stage: compute
    glsl: |
      #version 450
      layout(local_size_x = 64) in;
      struct Point { vec3 position; uint color; };
      layout(binding = 0) readonly buffer Before { Point before[]; };
      layout(binding = 1) writeonly buffer After { Point after[]; };
      shared vec3 others[64];
      void main() {
        Point self = before[gl_GlobalInvocationID.x];
        vec3 pull = vec3(0);
        for (uint group = 0; group < gl_NumWorkGroups.x; group++) {
          others[gl_LocalInvocationIndex] = before[64 * group + gl_LocalInvocationIndex].position;
          barrier();
          for (int i = 0; i < 64; i++) {
            vec3 apart = others[i] - self.position;
            float nearness = inversesqrt(dot(apart, apart) + 0.01);
            pull += apart * (nearness * nearness * nearness);
          }
          barrier();
        }
        after[gl_GlobalInvocationID.x] = Point(self.position + 0.003 * pull / float(gl_NumWorkGroups.x), self.color);
      }
  paint:
    stage: compute
    glsl: |
      #version 450
      layout(local_size_x = 8, local_size_y = 8) in;
      struct Point { vec3 position; uint color; };
      layout(binding = 0) readonly buffer Bodies { Point bodies[]; };
      layout(binding = 1, rgba8) uniform writeonly image2D canvas;
      void main() {
        ivec2 pixel = ivec2(gl_GlobalInvocationID.xy), size = imageSize(canvas);
        if (any(greaterThanEqual(pixel, size))) return;
        vec2 p = vec2(2 * pixel - size) / vec2(size);
        vec3 sum = vec3(0);
        for (int i = 0; i < 32; i++) {
          vec2 apart = (bodies[i].position.xy - p) * vec2(1.78, 1);
          sum += unpackUnorm4x8(bodies[i].color).rgb / (1.0 + 150.0 * dot(apart, apart));
        }
        imageStore(canvas, pixel, vec4(sum, 1));
      }
pipelines:
  attract: { compute: attract }
  paint: { compute: paint }
commands:
  - bindPipeline: attract
  - bindDescriptorSets: { descriptorSets: [bodies] }
  - dispatch: count / 64
  - bindPipeline: paint
  - bindDescriptorSets: { descriptorSets: [canvas] }
  - dispatch: { groupCountX: ceil(width / 8), groupCountY: ceil(height / 8) }
outputs:
  compute.png: color
