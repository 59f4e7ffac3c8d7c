# Bound by workgroups: an edge-keeping 5×5 filter through shared memory, behind a barrier, into a storage image.
params: { width: 1920, height: 1088 } # multiples of 16
images:
  source: { file: generated/bricks.png }
  color: { extent: [width, height] }
samplers:
  nearest: {}
descriptorSets:
  all:
    0: { image: source, sampler: nearest }
    1: { image: color }
shaders:
  smooth:
    stage: compute
    glsl: |
      #version 450
      layout(local_size_x = 16, local_size_y = 16) in;
      layout(binding = 0) uniform sampler2D source;
      layout(binding = 1, rgba8) uniform writeonly image2D result;
      shared vec3 block[20][20];
      void main() {
        ivec2 corner = ivec2(gl_WorkGroupID.xy) * 16, own = ivec2(gl_LocalInvocationID.xy), last = textureSize(source, 0) - 1;
        for (int i = int(gl_LocalInvocationIndex); i < 400; i += 256)
          block[i / 20][i % 20] = texelFetch(source, (corner + ivec2(i % 20, i / 20)) & last, 0).rgb;
        barrier();
        vec4 sum = vec4(0);
        vec3 middle = block[own.y + 2][own.x + 2];
        for (int y = 0; y < 5; y++)
          for (int x = 0; x < 5; x++) {
            vec3 near = block[own.y + y][own.x + x], apart = near - middle;
            sum += vec4(near, 1) / (1 + 40 * dot(apart, apart));
          }
        imageStore(result, corner + own, sum / sum.a);
      }
pipelines:
  smooth: { compute: smooth }
commands:
  - bindPipeline: smooth
  - bindDescriptorSets: { descriptorSets: [all] }
  - dispatch: { groupCountX: width / 16, groupCountY: height / 16 }
outputs:
  compute.png: color
