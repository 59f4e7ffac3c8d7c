# Bound by a real material: three textures, a half-float sky cube, normal mapping and microfacet lights, with 4× MSAA.
params: { width: 1920, height: 1080, columns: 5 }
meshes:
  mesh: { file: generated/knot.obj, normalize: true }
images:
  color: { format: r8g8b8a8_srgb, extent: [width, height] }
  many: { format: r8g8b8a8_srgb, extent: [width, height], samples: 4 }
  depth: { format: d32_sfloat, extent: [width, height], samples: 4 }
  albedo: { file: generated/marble.png, format: r8g8b8a8_srgb, mipLevels: all }
  bumps: { file: generated/bricks.png, mipLevels: all }
  sky: { format: r16g16b16a16_sfloat, extent: [128, 128], viewType: cube }
samplers:
  trilinear: { magFilter: linear, minFilter: linear, mipmapMode: linear }
descriptorSets:
  material:
    0: { image: albedo, sampler: trilinear }
    1: { image: bumps, sampler: trilinear }
    2: { image: sky, sampler: trilinear }
shaders:
  whole: { file: shaders/fullscreen.vert }
  paint:
    stage: fragment
    glsl: |
      #version 450
      layout(push_constant) uniform Push { int face; };
      layout(location = 0) in vec2 vUv;
      layout(location = 0) out vec4 outColor;
      void main() { outColor = vec4((face == 2 ? 1.5 : 0.4) * (1 + 0.5 * sin(4 * vUv.xyx + face + vec3(0, 1, 2))), 1); }
  vs: { file: shaders/mesh.vert }
  fs:
    stage: fragment
    glsl: |
      #version 450
      layout(binding = 0) uniform sampler2D albedo;
      layout(binding = 1) uniform sampler2D bumps;
      layout(binding = 2) uniform samplerCube sky;
      layout(location = 0) in vec3 vPosition;
      layout(location = 1) in vec3 vNormal;
      layout(location = 2) in vec2 vUv;
      layout(location = 0) out vec4 outColor;
      void main() {
        vec3 base = texture(albedo, vUv).rgb, n = normalize(vNormal), v = normalize(vec3(0, 4, 4.5) - vPosition);
        vec3 side = normalize(cross(n, vec3(0.1, 1, 0.2)));
        vec2 slope = 0.3 * texture(bumps, vUv * 2).rg - 0.15;
        n = normalize(n + slope.x * side + slope.y * cross(n, side));
        float rough = 0.45 + 0.4 * texture(bumps, vUv).b, a2 = pow(rough, 4), nv = max(dot(n, v), 0.05);
        vec3 f0 = mix(vec3(0.04), base, 0.3);
        vec3 lit = 0.4 * base * texture(sky, n).rgb + mix(f0, vec3(1 - rough), pow(1 - nv, 5)) * texture(sky, reflect(-v, n)).rgb;
        for (int i = 0; i < 3; i++) {
          vec3 l = normalize(vec3(6 * i - 6, 7, 3) - vPosition), h = normalize(l + v);
          float nl = max(dot(n, l), 0), nh = max(dot(n, h), 0), d = nh * nh * (a2 - 1) + 1;
          float visible = 0.5 / (nl * sqrt(nv * nv * (1 - a2) + a2) + nv * sqrt(nl * nl * (1 - a2) + a2));
          vec3 f = f0 + (1 - f0) * pow(max(1 - dot(v, h), 0), 5);
          lit += nl * ((1 - f) * base + f * visible * a2 / (d * d)) / 3.14159;
        }
        outColor = vec4(lit / (1 + 0.5 * lit), 1);
      }
pipelines:
  paint: { vertex: whole, fragment: paint }
  lit:
    vertex: vs
    fragment: fs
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
            colorAttachments: [{ image: sky, layer: face, loadOp: dont_care }]
        - pushConstants: { values: { face: face } }
        - draw: 3
        - endRendering
  - beginRendering:
      colorAttachments: [{ image: many, clearValue: [0.1, 0.1, 0.12, 1], storeOp: dont_care, resolveImage: color }]
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: lit
  - bindDescriptorSets: { descriptorSets: [material] }
  - bindVertexBuffers: { buffers: [mesh.position, mesh.normal, mesh.uv] }
  - bindIndexBuffer: mesh.indices
  - pushConstants:
      values:
        viewProjection: perspective(radians(40), width / height, 0.5, 30) * lookAt([0, 4, 4.5], [0, 0, 0], [0, 1, 0])
        columns: columns
        spacing: 1.9
        turn: 0.5
  - drawIndexed: { indexCount: mesh.indexCount, instanceCount: columns * columns }
  - endRendering
outputs:
  materials.png: color
