# Many lines: faint strokes, up to 40 pixels long, that follow a flow field and add up.
params: { width: 1920, height: 1080, count: 200000 } # at most 1,048,576
buffers:
  points: { file: ../generated/points.bin }
images:
  color: { extent: [width, height] }
shaders:
  vs:
    stage: vertex
    glsl: |
      #version 450
      layout(location = 0) in vec3 start;
      layout(location = 0) out vec4 vColor;
      void main() {
        float angle = 2.0 * (sin(4.0 * start.x) + cos(3.0 * start.y)), along = float(gl_VertexIndex);
        vec2 flow = vec2(cos(angle), sin(angle));
        vColor = vec4(0.06 + 0.05 * flow, 0.1 * along, 0);
        gl_Position = vec4(start.xy + along * flow * vec2(0.014, 0.025) * (2.0 + start.z), 0, 1);
      }
  fs: { file: ../shaders/color.frag }
pipelines:
  strokes:
    vertex: vs
    fragment: fs
    vertexInput:
      bindings: [{ binding: 0, stride: 16, inputRate: instance }]
      attributes: [{ location: 0, binding: 0, format: r32g32b32_sfloat }]
    inputAssembly: { topology: line_list }
    colorBlend:
      attachments:
        - { blendEnable: true, srcColorBlendFactor: one, dstColorBlendFactor: one, dstAlphaBlendFactor: one }
commands:
  - beginRendering:
      colorAttachments: [{ image: color, clearValue: [0, 0, 0, 1] }]
  - bindPipeline: strokes
  - bindVertexBuffers: { buffers: [points] }
  - draw: { vertexCount: 2, instanceCount: count }
  - endRendering
outputs:
  lines.png: color
