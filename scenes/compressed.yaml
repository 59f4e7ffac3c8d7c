# One floor from three images. On the left are plain texels. In the middle is BC1, an eighth of the size, whose blocks a
# compute shader writes through a view that takes each block as one texel. On the right is the same image through a view
# that exchanges red and blue. A KTX2, KTX or DDS file brings blocks that are ready: { file: floor.ktx2 }.
params:
  width: 1280
  height: 720
  levels: 9

images:
  color: { format: r8g8b8a8_srgb, extent: [width, height] }
  plain: { format: r8g8b8a8_srgb, file: assets/inlay.png, mipLevels: levels }
  packed: { format: bc1_rgb_srgb_block, extent: [256, 256], mipLevels: levels }

samplers:
  sharp: { magFilter: linear, minFilter: linear, mipmapMode: linear, anisotropyEnable: true, maxAnisotropy: 4 }

descriptorSets:
  floors:
    0:
      - { image: plain, sampler: sharp }
      - { image: packed, sampler: sharp }
      - { image: packed, sampler: sharp, components: [b, g, r, one] }

shaders:
  pack:
    stage: compute
    glsl: |
      #version 450
      layout(local_size_x = 8, local_size_y = 8) in;
      layout(binding = 0) uniform sampler2D source;
      layout(binding = 1, rg32ui) writeonly uniform uimage2D blocks;

      vec3 texel(int i) {
        ivec2 at = 4 * ivec2(gl_GlobalInvocationID.xy) + ivec2(i & 3, i >> 2);
        return texelFetch(source, min(at, textureSize(source, 0) - 1), 0).rgb;
      }

      uint toBits(vec3 color) {
        uvec3 steps = uvec3(round(color * vec3(31, 63, 31)));
        return steps.r << 11 | steps.g << 5 | steps.b;
      }

      // A block is a line from its reddest texel to its least red, and for each texel the nearest of four points on it.
      void main() {
        if (any(greaterThanEqual(ivec2(gl_GlobalInvocationID.xy), imageSize(blocks)))) return;
        vec3 first = texel(0), last = first;
        for (int i = 1; i < 16; i++) {
          vec3 color = texel(i);
          if (toBits(color) > toBits(first)) first = color;
          if (toBits(color) < toBits(last)) last = color;
        }
        vec3 line = last - first;
        uint indices = 0;
        for (int i = 0; i < 16 && toBits(first) > toBits(last); i++) {
          int third = int(round(3.0 * clamp(dot(texel(i) - first, line) / dot(line, line), 0.0, 1.0)));
          indices |= uvec4(0, 2, 3, 1)[third] << 2 * i;
        }
        imageStore(blocks, ivec2(gl_GlobalInvocationID.xy), uvec4(toBits(first) | toBits(last) << 16, indices, 0, 0));
      }
  fullscreen: { file: shaders/fullscreen.vert }
  floor:
    stage: fragment
    glsl: |
      #version 450
      layout(push_constant) uniform Push { float aspect; };
      layout(binding = 0) uniform sampler2D floors[3];
      layout(location = 0) in vec2 vUv;
      layout(location = 0) out vec4 outColor;

      void main() {
        float away = 1.0 / (vUv.y + 0.06);
        vec2 place = vec2((vUv.x - 0.5) * aspect, 1.1) * away * 0.62;
        vec3 color = vec3(0);
        for (int i = 0; i < 3; i++) {
          float inside = step(abs(3.0 * vUv.x - 0.5 - i), 0.495);
          color += inside * texture(floors[i], place).rgb;
        }
        outColor = vec4(color * 1.2 / (1.0 + 0.03 * away * away), 1);
      }

pipelines:
  pack: { compute: pack }
  floor: { vertex: fullscreen, fragment: floor }

commands:
  - bindPipeline: pack
  - repeat:
      count: levels
      as: level
      commands:
        - pushDescriptorSet:
            writes:
              # As unorm, the shader sees the bytes as they are stored.
              0: { image: plain, sampler: sharp, format: r8g8b8a8_unorm, baseMipLevel: level, levelCount: 1 }
              1: { image: packed, format: r32g32_uint, baseMipLevel: level, levelCount: 1 }
        - dispatch: { groupCountX: "ceil(8 / pow(2, level))", groupCountY: "ceil(8 / pow(2, level))" }
  - pipelineBarrier: { srcStageMask: compute_shader, dstStageMask: fragment_shader }

  - beginRendering: [color]
  - bindPipeline: floor
  - bindDescriptorSets: [floors]
  - pushConstants: { values: { aspect: width / height } }
  - draw: 3
  - endRendering

outputs:
  compressed.png: color
