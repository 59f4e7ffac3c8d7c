# Layers: the six faces of a point light's shadow map in one pass, by a geometry shader with an invocation for each.
params: { width: 1024, height: 1024, columns: 6 }
meshes:
  knot: { file: ../generated/knot.obj, normalize: true }
buffers:
  faces:
    block: spread.Faces
    values:
      lens: perspective(radians(90), 1, 0.8, 12)
      views:
        - lookAt([0, 0, 0], [1, 0, 0], [0, 1, 0])
        - lookAt([0, 0, 0], [-1, 0, 0], [0, 1, 0])
        - lookAt([0, 0, 0], [0, 1, 0], [0, 0, 1])
        - lookAt([0, 0, 0], [0, -1, 0], [0, 0, 1])
        - lookAt([0, 0, 0], [0, 0, 1], [0, 1, 0])
        - lookAt([0, 0, 0], [0, 0, -1], [0, 1, 0])
images:
  shadow: { format: d32_sfloat, extent: [width, height], arrayLayers: 6 }
descriptorSets:
  light: { 0: { buffer: faces } }
shaders:
  vs:
    stage: vertex
    glsl: |
      #version 450
      layout(push_constant) uniform Push { int count; };
      layout(location = 0) in vec3 position;
      void main() {
        // The knots lie on a spiral round the light.
        float y = (2.0 * gl_InstanceIndex + 1.0) / count - 1.0, turn = 2.4 * gl_InstanceIndex;
        vec2 ring = sqrt(1.0 - y * y) * vec2(cos(turn), sin(turn));
        gl_Position = vec4(position + 4.0 * vec3(ring.x, y, ring.y), 1);
      }
  spread:
    stage: geometry
    glsl: |
      #version 450
      layout(triangles, invocations = 6) in;
      layout(triangle_strip, max_vertices = 3) out;
      layout(binding = 0) uniform Faces { mat4 lens; mat4 views[6]; };
      void main() {
        for (int i = 0; i < 3; i++) {
          gl_Layer = gl_InvocationID;
          gl_Position = lens * (views[gl_InvocationID] * gl_in[i].gl_Position);
          EmitVertex();
        }
      }
pipelines:
  caster:
    vertex: vs
    geometry: spread
    vertexInput:
      bindings: [{ binding: 0, stride: 12 }]
      attributes: [{ location: 0, binding: 0, format: r32g32b32_sfloat }]
    rasterization: { cullMode: back }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }
commands:
  - beginRendering:
      layerCount: 6
      depthAttachment: { image: shadow, clearValue: 1 }
  - bindPipeline: caster
  - bindDescriptorSets: { descriptorSets: [light] }
  - bindVertexBuffers: { buffers: [knot.position] }
  - bindIndexBuffer: knot.indices
  - pushConstants: { values: { count: columns * columns } }
  - drawIndexed: { indexCount: knot.indexCount, instanceCount: columns * columns }
  - endRendering
outputs:
  layers.png: { image: shadow, layer: 0 }
  layers-last.png: { image: shadow, layer: 5 }
