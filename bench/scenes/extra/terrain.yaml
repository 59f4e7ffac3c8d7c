# Large indexed strips: a terrain of a million triangles, one strip a row, with primitive restart between them.
params: { width: 1920, height: 1080, rows: 512 } # at most 512
buffers:
  vertices: { file: ../generated/terrain-vertices.bin }
  indices: { file: ../generated/terrain-indices.bin }
images:
  color: { extent: [width, height] }
  depth: { format: d32_sfloat, extent: [width, height] }
shaders:
  vs:
    stage: vertex
    glsl: |
      #version 450
      layout(push_constant) uniform Push { mat4 viewProjection; };
      layout(location = 0) in vec4 position;
      layout(location = 1) in vec3 normal;
      layout(location = 0) out vec4 vColor;
      void main() {
        vec3 ground = mix(vec3(0.25, 0.5, 0.2), vec3(0.9, 0.85, 0.8), smoothstep(-0.02, 0.12, position.y));
        vColor = vec4(ground * (0.2 + 0.8 * max(dot(normal, vec3(0.667, 0.667, 0.333)), 0.0)), 1);
        gl_Position = viewProjection * position;
      }
  fs: { file: ../shaders/color.frag }
pipelines:
  strips:
    vertex: vs
    fragment: fs
    vertexInput:
      bindings: [{ binding: 0, stride: 16 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32b32_sfloat }
        - { location: 1, binding: 0, format: r8g8b8a8_snorm, offset: 12 }
    inputAssembly: { topology: triangle_strip, primitiveRestartEnable: true }
    rasterization: { cullMode: back }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }
commands:
  - beginRendering:
      colorAttachments: [{ image: color, clearValue: [0.5, 0.7, 0.9, 1] }]
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: strips
  - bindVertexBuffers: { buffers: [vertices] }
  - bindIndexBuffer: indices
  - pushConstants:
      values:
        viewProjection: perspective(radians(45), width / height, 0.05, 10) * lookAt([0, 0.8, 1.7], [0, -0.1, 0.1], [0, 1, 0])
  - drawIndexed: { indexCount: rows * (2 * 1025 + 1) }
  - endRendering
outputs:
  terrain.png: color
