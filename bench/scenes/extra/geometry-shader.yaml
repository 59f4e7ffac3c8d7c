# A geometry shader: each point of a cloud becomes a bent ribbon that faces the camera.
params: { width: 1920, height: 1080, count: 100000, segments: 3 } # at most 1,048,576 and 127
buffers:
  points: { file: ../generated/points.bin }
images:
  color: { extent: [width, height] }
  depth: { format: d32_sfloat, extent: [width, height] }
shaders:
  vs:
    stage: vertex
    glsl: |
      #version 450
      layout(location = 0) in vec4 position;
      layout(location = 1) in vec4 chance;
      layout(location = 0) out vec3 vHeading;
      void main() {
        vHeading = normalize(chance.xyz - 0.499);
        gl_Position = position;
      }
  ribbon:
    stage: geometry
    defines: { SEGMENTS: segments }
    glsl: |
      #version 450
      layout(points) in;
      layout(triangle_strip, max_vertices = 2 * SEGMENTS + 2) out;
      layout(push_constant) uniform Push { mat4 viewProjection; vec3 eye; };
      layout(location = 0) in vec3 vHeading[];
      layout(location = 0) out vec4 vColor;
      void main() {
        vec3 root = gl_in[0].gl_Position.xyz, across = 0.003 * normalize(cross(vHeading[0], eye - root));
        for (int i = 0; i <= SEGMENTS; i++) {
          float t = float(i) / SEGMENTS;
          vec3 middle = root + 0.03 * t * (vHeading[0] - vec3(0, t, 0));
          for (int side = -1; side <= 1; side += 2) {
            vColor = vec4((0.5 + 0.5 * root) * (0.4 + 0.6 * t), 1);
            gl_Position = viewProjection * vec4(middle + side * across, 1);
            EmitVertex();
          }
        }
      }
  fs: { file: ../shaders/color.frag }
pipelines:
  ribbons:
    vertex: vs
    geometry: ribbon
    fragment: fs
    vertexInput:
      bindings: [{ binding: 0, stride: 16 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32b32_sfloat }
        - { location: 1, binding: 0, format: r8g8b8a8_unorm, offset: 12 }
    inputAssembly: { topology: point_list }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }
commands:
  - beginRendering:
      colorAttachments: [{ image: color, clearValue: [0, 0, 0, 1] }]
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: ribbons
  - bindVertexBuffers: { buffers: [points] }
  - pushConstants:
      values:
        viewProjection: perspective(radians(40), width / height, 0.5, 10) * lookAt([2.4, 1.8, 3.4], [0, -0.2, 0], [0, 1, 0])
        eye: [2.4, 1.8, 3.4]
  - draw: count
  - endRendering
outputs:
  geometry-shader.png: color
