# Bound by shared memory: the square of a matrix, in tiles of 16×16.
params: { size: 512 } # a multiple of 16
buffers:
  matrix: { size: 4 * size * size }
images:
  color: { extent: [size, size] }
descriptorSets:
  all: { 0: { buffer: matrix }, 1: { image: color } }
shaders:
  fill:
    stage: compute
    glsl: |
      #version 450
      layout(local_size_x = 16, local_size_y = 16) in;
      layout(binding = 0) writeonly buffer Matrix { float entries[]; };
      void main() {
        uvec2 at = gl_GlobalInvocationID.xy;
        entries[at.y * 16 * gl_NumWorkGroups.x + at.x] = float((at.x ^ at.y) & 63u) / 32 - 1;
      }
  square:
    stage: compute
    glsl: |
      #version 450
      layout(local_size_x = 16, local_size_y = 16) in;
      layout(binding = 0) readonly buffer Matrix { float entries[]; };
      layout(binding = 1, rgba8) uniform writeonly image2D result;
      shared float left[16][16], right[16][16];
      void main() {
        uvec2 at = gl_GlobalInvocationID.xy, own = gl_LocalInvocationID.xy;
        uint size = 16 * gl_NumWorkGroups.x;
        float sum = 0;
        for (uint tile = 0; tile < size; tile += 16) {
          left[own.y][own.x] = entries[at.y * size + tile + own.x];
          right[own.y][own.x] = entries[(tile + own.y) * size + at.x];
          barrier();
          for (uint k = 0; k < 16; k++) sum += left[own.y][k] * right[k][own.x];
          barrier();
        }
        imageStore(result, ivec2(at), vec4(0.5 + sum / size * vec3(1.5, 1, -1), 1));
      }
pipelines:
  fill: { compute: fill }
  square: { compute: square }
commands:
  - bindPipeline: fill
  - bindDescriptorSets: { descriptorSets: [all] }
  - dispatch: { groupCountX: size / 16, groupCountY: size / 16 }
  - bindPipeline: square
  - dispatch: { groupCountX: size / 16, groupCountY: size / 16 }
outputs:
  matrix.png: color
