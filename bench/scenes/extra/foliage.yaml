# Deep overdraw with an alpha test: textured leaves in no order, whose shader discards.
params: { width: 1920, height: 1080, count: 3000 }
buffers:
  points: { file: ../generated/points.bin }
images:
  color: { extent: [width, height] }
  depth: { format: d32_sfloat, extent: [width, height] }
  leaf: { file: ../generated/leaf.png, mipLevels: all }
samplers:
  trilinear: { magFilter: linear, minFilter: linear, mipmapMode: linear }
descriptorSets:
  material: { 0: { image: leaf, sampler: trilinear } }
shaders:
  vs:
    stage: vertex
    glsl: |
      #version 450
      layout(push_constant) uniform Push { mat4 viewProjection; };
      layout(location = 0) in vec3 center;
      layout(location = 1) in vec4 chance;
      layout(location = 0) out vec2 vUv;
      layout(location = 1) flat out vec3 vTint;
      void main() {
        vUv = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1);
        float c = cos(6.28 * chance.x), s = sin(6.28 * chance.x);
        vec2 corner = mat2(c, s, -s, c) * (vUv - 0.5);
        vTint = vec3(0.6 + 0.6 * chance.y, 1, 0.8) * (0.7 + 0.3 * center.z);
        gl_Position = viewProjection * vec4(center * vec3(8, 4.5, 3) + vec3(corner, corner.x * (chance.z - 0.5)), 1);
      }
  fs:
    stage: fragment
    glsl: |
      #version 450
      layout(binding = 0) uniform sampler2D leaf;
      layout(location = 0) in vec2 vUv;
      layout(location = 1) flat in vec3 vTint;
      layout(location = 0) out vec4 outColor;
      void main() {
        vec4 texel = texture(leaf, vUv);
        if (texel.a < 0.5) discard;
        outColor = vec4(texel.rgb * vTint, 1);
      }
pipelines:
  leaves:
    vertex: vs
    fragment: fs
    vertexInput:
      bindings: [{ binding: 0, stride: 16, inputRate: instance }]
      attributes:
        - { location: 0, binding: 0, format: r32g32b32_sfloat }
        - { location: 1, binding: 0, format: r8g8b8a8_unorm, offset: 12 }
    inputAssembly: { topology: triangle_strip }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }
commands:
  - beginRendering:
      colorAttachments: [{ image: color, clearValue: [0.5, 0.7, 0.9, 1] }]
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: leaves
  - bindDescriptorSets: { descriptorSets: [material] }
  - bindVertexBuffers: { buffers: [points] }
  - pushConstants:
      values:
        viewProjection: perspective(radians(45), width / height, 0.5, 50) * lookAt([0, 0, 11], [0, 0, 0], [0, 1, 0])
  - draw: { vertexCount: 4, instanceCount: count }
  - endRendering
outputs:
  foliage.png: color
