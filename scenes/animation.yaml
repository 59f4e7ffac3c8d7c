# A wave that loops. The commands run once for each frame, with `frame` counting from 0, and the frames become one
# animated PNG. For a file a frame, write the output as   wave-{frame}.png: color
frames: 30

params:
  width: 640
  height: 360
  side: 11
  phase: 2 * pi * frame / frames
  across: 7.4 * width / height
  camera: ortho(-across, across, -7.4, 7.4, 1, 60) * lookAt([20, 17, 20], [0, 0, 0], [0, 1, 0])

meshes:
  block: { file: assets/block.ply }

images:
  color: { format: r8g8b8a8_srgb, extent: [width, height] }
  samples: { format: r8g8b8a8_srgb, extent: [width, height], samples: 4 }
  depth: { format: d16_unorm, extent: [width, height], samples: 4 }

shaders:
  wave:
    stage: vertex
    glsl: |
      #version 450
      layout(push_constant) uniform Push { mat4 viewProjection; float phase; int side; };
      layout(location = 0) in vec3 position;
      layout(location = 1) in vec3 normal;
      layout(location = 0) flat out vec3 vColor;

      void main() {
        vec2 place = vec2(gl_InstanceIndex % side, gl_InstanceIndex / side) - 0.5 * float(side - 1);
        float lift = 1.3 + 1.1 * sin(phase - 0.085 * dot(place, place));
        gl_Position = viewProjection * vec4(0.47 * position + vec3(place.x, sign(position.y) * lift, place.y), 1);
        vColor = mat3(0.015, 0.05, 0.2, 0.12, 0.62, 0.58, 0.95, 0.72, 0.36) * (normal * normal);
      }
  paint:
    stage: fragment
    glsl: |
      #version 450
      layout(location = 0) flat in vec3 vColor;
      layout(location = 0) out vec4 outColor;

      void main() { outColor = vec4(vColor, 1); }

pipelines:
  wave:
    vertex: wave
    fragment: paint
    vertexInput:
      bindings: [{ binding: 0, stride: 12 }, { binding: 1, stride: 12 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32b32_sfloat }
        - { location: 1, binding: 1, format: r32g32b32_sfloat }
    rasterization: { cullMode: back }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }

commands:
  - beginRendering:
      colorAttachments: [{ image: samples, clearValue: [0.9, 0.88, 0.83, 1], resolveImage: color, storeOp: dont_care }]
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: wave
  - bindVertexBuffers: { buffers: [block.position, block.normal] }
  - bindIndexBuffer: block.indices
  - pushConstants: { values: { viewProjection: camera, phase: phase, side: side } }
  - drawIndexed: { indexCount: block.indexCount, instanceCount: side * side }
  - endRendering

outputs:
  animation.png: { image: color, framesPerSecond: 20 }
