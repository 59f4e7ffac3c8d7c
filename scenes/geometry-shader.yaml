# A furry knot. A geometry shader grows hairs from every triangle of the mesh: each invocation emits one, as a strip
# that tapers and droops. Try --set hairs=4, or --set reach=0.3.
params:
  width: 1280
  height: 720
  hairs: 16 # for each triangle; at most 32
  reach: 0.13
  eye: [0, 0.7, 5.6]
  camera: perspective(radians(23), width / height, 0.5, 100) * lookAt(eye, [0, 0.04, 0], [0, 1, 0])

meshes:
  knot: { file: assets/knot.ply }

images:
  color: { format: r8g8b8a8_srgb, extent: [width, height] }
  samples: { format: r8g8b8a8_srgb, extent: [width, height], samples: 4 }
  depth: { format: d32_sfloat, extent: [width, height], samples: 4 }

shaders:
  mesh: { file: shaders/mesh.vert }
  grow:
    stage: geometry
    defines: { HAIRS: hairs }
    glsl: |
      #version 450
      #include "shaders/lighting.glsl"
      layout(triangles, invocations = HAIRS) in;
      layout(triangle_strip, max_vertices = 7) out;
      layout(push_constant) uniform Push { mat4 viewProjection; mat4 model; vec3 eye; float reach; };
      layout(location = 0) in vec3 vPosition[];
      layout(location = 1) in vec3 vNormal[];
      layout(location = 2) in vec2 vUv[];
      layout(location = 0) out vec3 gLight;

      void emit(vec3 place, vec3 light) {
        gl_Position = viewProjection * vec4(place, 1);
        gLight = light;
        EmitVertex();
      }

      void main() {
        uint seed = 8u * uint(HAIRS * gl_PrimitiveIDIn + gl_InvocationID);
        vec2 t = vec2(random(seed), random(seed + 1u));
        if (t.x + t.y > 1.0) t = 1.0 - t;
        vec3 weights = vec3(t, 1.0 - t.x - t.y);
        vec3 root = mat3(vPosition[0], vPosition[1], vPosition[2]) * weights;
        vec3 normal = normalize(mat3(vNormal[0], vNormal[1], vNormal[2]) * weights);
        // Hairs on the far side would be hidden.
        if (dot(normal, normalize(eye - root)) < -0.5) return;

        vec3 stray = vec3(random(seed + 2u), random(seed + 3u), random(seed + 4u)) - 0.5;
        vec3 heading = reach * (normal + 0.5 * stray + 0.3 * sin(9.0 * root.yzx));
        vec3 across = 0.0035 * normalize(cross(heading, eye - root));
        vec3 dye = 0.5 + 0.45 * cos(atan(root.y, root.x) + vec3(0, 1.7, 3.6));
        float sun = 0.3 + 2.4 * max(dot(normal, vec3(-0.45, 0.65, 0.6)), 0.0);
        vec3 light = dye * dye * sun * (0.6 + 0.8 * random(seed + 5u));
        for (int i = 0; i <= 3; i++) {
          float along = float(i) / 3.0;
          vec3 middle = root + along * heading - vec3(0, 0.45 * reach * along * along, 0);
          vec3 shaded = light * (0.08 + along * along);
          emit(middle - (1.0 - along) * across, shaded);
          if (i < 3) emit(middle + (1.0 - along) * across, shaded);
        }
      }
  hair:
    stage: fragment
    glsl: |
      #version 450
      #include "shaders/lighting.glsl"
      layout(location = 0) centroid in vec3 gLight;
      layout(location = 0) out vec4 outColor;
      void main() { outColor = vec4(toneMap(gLight), 1); }
  skin:
    stage: fragment
    glsl: |
      #version 450
      layout(location = 0) out vec4 outColor;
      void main() { outColor = vec4(0.012, 0.008, 0.012, 1); }

pipelines:
  skin: &solid
    vertex: mesh
    fragment: skin
    vertexInput:
      bindings: [{ binding: 0, stride: 12 }, { binding: 1, stride: 12 }, { binding: 2, stride: 8 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32b32_sfloat }
        - { location: 1, binding: 1, format: r32g32b32_sfloat }
        - { location: 2, binding: 2, format: r32g32_sfloat }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }
  fur: { <<: *solid, geometry: grow, fragment: hair }

commands:
  - beginRendering:
      colorAttachments:
        - { image: samples, clearValue: [0.016, 0.02, 0.031, 1], resolveImage: color, storeOp: dont_care }
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindVertexBuffers: { buffers: [knot.position, knot.normal, knot.uv] }
  - bindIndexBuffer: knot.indices
  - bindPipeline: skin
  - pushConstants: { values: { viewProjection: camera, model: rotateY(-0.2) } }
  - drawIndexed: knot.indexCount
  - bindPipeline: fur
  - pushConstants: { values: { eye: eye, reach: reach } }
  - drawIndexed: knot.indexCount
  - endRendering

outputs:
  geometry-shader.png: color
