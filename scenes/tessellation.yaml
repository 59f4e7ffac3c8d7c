# A planet made of eight triangles. The tessellator cuts each one up, and the evaluation shader raises the land.
# The wireframe shows the same patches at a lower level. Try --set level=12.
params:
  width: 1280
  height: 720
  level: 64
  camera: perspective(radians(24), width / height, 1, 20) * lookAt([0, 0, 6.2], [0, 0, 0], [0, 1, 0])
  pose: rotateX(0.45) * rotateY(0.5)

buffers:
  corners: { f32: [[1, 0, 0], [0, 1, 0], [0, 0, 1], [-1, 0, 0], [0, -1, 0], [0, 0, -1]] }
  faces: { u16: [[0, 1, 2], [2, 1, 3], [3, 1, 5], [5, 1, 0], [2, 4, 0], [3, 4, 2], [5, 4, 3], [0, 4, 5]] }

images:
  color: { format: r8g8b8a8_srgb, extent: [width, height] }
  samples: { format: r8g8b8a8_srgb, extent: [width, height], samples: 4 }
  depth: { format: d32_sfloat, extent: [width, height], samples: 4 }

shaders:
  corner:
    stage: vertex
    glsl: |
      #version 450
      layout(location = 0) in vec3 corner;
      void main() { gl_Position = vec4(corner, 1); }
  levels:
    stage: tessellation_control
    glsl: |
      #version 450
      layout(vertices = 3) out;
      layout(push_constant) uniform Push { mat4 camera; mat4 pose; float level; float aside; };

      void main() {
        gl_out[gl_InvocationID].gl_Position = gl_in[gl_InvocationID].gl_Position;
        gl_TessLevelOuter[gl_InvocationID] = level;
        if (gl_InvocationID == 0) gl_TessLevelInner[0] = level;
      }
  raise:
    stage: tessellation_evaluation
    glsl: |
      #version 450
      layout(triangles, equal_spacing, cw) in;
      layout(push_constant) uniform Push { mat4 camera; mat4 pose; float level; float aside; };
      layout(location = 0) out vec3 vPosition;
      layout(location = 1) out float vHeight;

      // Waves that each bend the next, and are finer and lower.
      float relief(vec3 p) {
        float sum = 0.0;
        for (int i = 0; i < 6; i++) {
          p = 1.7 * p.yzx + 0.6 * sin(p.zxy) + vec3(0.4, 1.9, 3.1);
          sum += dot(sin(p), cos(p.yzx)) * pow(0.62, float(i));
        }
        return 0.3 * sum;
      }

      void main() {
        vec3 t = gl_TessCoord;
        vec3 up = normalize((t.x * gl_in[0].gl_Position + t.y * gl_in[1].gl_Position + t.z * gl_in[2].gl_Position).xyz);
        vHeight = relief(1.5 * up);
        vPosition = mat3(pose) * up * (1.0 + 0.16 * max(vHeight, 0.0));
        gl_Position = camera * vec4(vPosition, 1);
        gl_Position.x += aside * gl_Position.w;
      }
  ground:
    stage: fragment
    glsl: |
      #version 450
      #include "shaders/lighting.glsl"
      layout(location = 0) in vec3 vPosition;
      layout(location = 1) in float vHeight;
      layout(location = 0) out vec4 outColor;

      const vec3 TO_SUN = vec3(-0.66, 0.45, 0.6);

      void main() {
        vec3 up = normalize(vPosition);
        vec3 facet = cross(dFdy(vPosition), dFdx(vPosition));
        vec3 normal = vHeight > 0.0 ? normalize(facet) : up;
        vec3 sea = mix(vec3(0.005, 0.03, 0.14), vec3(0.02, 0.26, 0.36), smoothstep(-0.3, 0.0, vHeight));
        vec3 land = mix(vec3(0.55, 0.45, 0.22), vec3(0.06, 0.22, 0.04), smoothstep(0.01, 0.06, vHeight));
        land = mix(land, vec3(0.26, 0.19, 0.12), smoothstep(0.2, 0.38, vHeight));
        land = mix(land, vec3(0.9), smoothstep(0.5, 0.56, vHeight));
        float sun = max(dot(normal, TO_SUN), 0.0) * smoothstep(-0.2, 0.2, dot(up, TO_SUN));
        vec3 surface = vHeight > 0.0 ? land : sea + 0.012 * highlight(up, vec3(0, 0, 1), TO_SUN, 90.0);
        vec3 air = vec3(0.15, 0.35, 0.8) * pow(1.0 - max(up.z, 0.0), 3.0) * max(dot(up, TO_SUN) + 0.5, 0.1);
        outColor = vec4(toneMap(surface * (0.05 + 2.2 * sun) + air), 1);
      }
  wire:
    stage: fragment
    glsl: |
      #version 450
      layout(location = 0) in vec3 vPosition;
      layout(location = 1) in float vHeight;
      layout(location = 0) out vec4 outColor;

      void main() {
        vec3 tint = mix(vec3(0.05, 0.3, 0.8), vec3(1, 0.7, 0.25), smoothstep(-0.05, 0.1, vHeight));
        outColor = vec4(tint * (0.25 + 0.7 * max(vPosition.z, 0.0)), 1);
      }

pipelines:
  solid: &planet
    vertex: corner
    tessellationControl: levels
    tessellationEvaluation: raise
    fragment: ground
    vertexInput:
      bindings: [{ binding: 0, stride: 12 }]
      attributes: [{ location: 0, binding: 0, format: r32g32b32_sfloat }]
    inputAssembly: { topology: patch_list }
    tessellation: { patchControlPoints: 3 }
    rasterization: { cullMode: back }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }
  wireframe: { <<: *planet, fragment: wire, rasterization: { cullMode: back, polygonMode: line } }

commands:
  - beginRendering:
      colorAttachments:
        - { image: samples, clearValue: [0.004, 0.005, 0.012, 1], resolveImage: color, storeOp: dont_care }
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindVertexBuffers: { buffers: [corners] }
  - bindIndexBuffer: { buffer: faces, indexType: uint16 }
  - bindPipeline: wireframe
  - pushConstants: { values: { camera: camera, pose: pose, level: level / 5, aside: -0.49 } }
  - drawIndexed: 24
  - bindPipeline: solid
  - pushConstants: { values: { level: level, aside: 0.49 } }
  - drawIndexed: 24
  - endRendering

outputs:
  tessellation.png: color
