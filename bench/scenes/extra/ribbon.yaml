# One long strip without indices: a ribbon of a million slivers, wound round a torus.
params: { width: 1920, height: 1080, count: 1000000 }
images:
  color: { extent: [width, height] }
  depth: { format: d32_sfloat, extent: [width, height] }
shaders:
  vs:
    stage: vertex
    glsl: |
      #version 450
      layout(push_constant) uniform Push { mat4 viewProjection; float segments; };
      layout(location = 0) out vec4 vColor;
      void main() {
        float t = float(gl_VertexIndex >> 1) / segments;
        float around = 6.2831853 * (t + 0.002 * float(gl_VertexIndex & 1)), tube = 6.2831853 * fract(300.0 * t);
        vec3 outward = vec3(cos(around), 0, sin(around)), normal = outward * cos(tube) + vec3(0, sin(tube), 0);
        vColor = vec4((0.6 + 0.4 * outward) * (0.55 + 0.45 * normal.y), 1);
        gl_Position = viewProjection * vec4(outward + 0.4 * normal, 1);
      }
  fs: { file: ../shaders/color.frag }
pipelines:
  strip:
    vertex: vs
    fragment: fs
    inputAssembly: { topology: triangle_strip }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }
commands:
  - beginRendering:
      colorAttachments: [{ image: color, clearValue: [0, 0, 0, 1] }]
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: strip
  - pushConstants:
      values:
        viewProjection: perspective(radians(40), width / height, 0.5, 10) * lookAt([0, 1.8, 2.4], [0, -0.25, 0], [0, 1, 0])
        segments: count / 2
  - draw: count + 2
  - endRendering
outputs:
  ribbon.png: color
