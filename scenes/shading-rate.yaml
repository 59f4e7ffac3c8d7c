# A Julia set that is sharp only where the eye rests. A compute shader writes the shading rate image, in which the
# fragments grow to 4 × 4 pixels away from the gaze. Try --set tint=1 to see the zones, or --set "gaze=[0.7, 0.3]", and
# compare fragmentsShaded in --report with the number of pixels.
params:
  width: 1280
  height: 720
  gaze: [0.5, 0.5]
  tint: 0
  columns: ceil(width / 16) # A texel of the image stands for 16 × 16 pixels.
  rows: ceil(height / 16)

images:
  color: { format: r8g8b8a8_srgb, extent: [width, height] }
  rates: { format: r8_uint, extent: [columns, rows] }

descriptorSets:
  rates: { 0: { image: rates } }

shaders:
  zones:
    stage: compute
    glsl: |
      #version 450
      layout(push_constant) uniform Push { vec2 gaze; };
      layout(binding = 0, r8ui) writeonly uniform uimage2D rates;

      void main() {
        vec2 size = vec2(imageSize(rates));
        float away = length(vec2(gl_WorkGroupID.xy) + 0.5 - gaze * size) / size.y;
        imageStore(rates, ivec2(gl_WorkGroupID.xy), uvec4(clamp((away - 0.18) * 9.0, 0.0, 4.0)));
      }
  fullscreen: { file: shaders/fullscreen.vert }
  julia:
    stage: fragment
    glsl: |
      #version 450
      #extension GL_NV_shading_rate_image : require
      #include "shaders/lighting.glsl"
      layout(push_constant) uniform Push { float aspect; float tint; };
      layout(location = 0) in vec2 vUv;
      layout(location = 0) out vec4 outColor;

      void main() {
        vec2 z = (vUv - 0.5) * vec2(aspect, 1) * 1.55;
        float fragment = dFdy(z.y); // The height of this fragment, whatever its rate.
        float turns = 0.0, stretch = 1.0;
        for (; turns < 300.0 && dot(z, z) < 4096.0; turns++) {
          stretch *= 2.0 * length(z);
          z = vec2(z.x * z.x - z.y * z.y - 0.7885, 2.0 * z.x * z.y + 0.1475);
        }
        float escape = log(turns + 4.0 - log2(log2(max(dot(z, z), 2.0))));
        float fromSet = length(z) * log(max(length(z), 1.0)) / stretch;
        vec3 depths = mix(vec3(0.004, 0.008, 0.035), vec3(0.02, 0.33, 0.5), smoothstep(1.2, 4.2, escape));
        vec3 glow = mix(vec3(2.6, 0.5, 0.12), vec3(3.2, 2.3, 0.9), smoothstep(4.0, 5.4, escape));
        vec3 light = mix(depths, glow, smoothstep(3.0, 5.0, escape) / (1.0 + 6.0 * fromSet / fragment));
        vec3 zone = vec3(log2(vec2(gl_FragmentSizeNV)) * 0.06, 0);
        outColor = vec4(toneMap(light + tint * zone), 1);
      }

pipelines:
  zones: { compute: zones }
  julia:
    vertex: fullscreen
    fragment: julia
    viewport:
      shadingRateImageEnable: true
      shadingRatePalettes:
        - - 1_invocation_per_pixel
          - 1_invocation_per_2x1_pixels
          - 1_invocation_per_2x2_pixels
          - 1_invocation_per_4x2_pixels
          - 1_invocation_per_4x4_pixels

commands:
  - bindPipeline: zones
  - bindDescriptorSets: [rates]
  - pushConstants: { values: { gaze: gaze } }
  - dispatch: { groupCountX: columns, groupCountY: rows }

  - beginRendering: [color]
  - bindPipeline: julia
  - bindShadingRateImage: rates
  - pushConstants: { values: { aspect: width / height, tint: tint } }
  - draw: 3
  - endRendering

outputs:
  shading-rate.png: color
