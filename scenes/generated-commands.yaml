# A sunflower of beads, blocks and knots, none of which `commands` draws. A compute shader decides for each its mesh, its
# pipeline and its push constants, leaves out those that are not in view, and writes all that as tokens for
# processCommands. Try --set count=3000, or --set "eye=[0, 30, 1]".
params:
  width: 1280
  height: 720
  count: 900
  eye: [0, 17, 13]
  camera: perspective(radians(30), width / height, 1, 200) * lookAt(eye, [0, 0, 0.4], [0, 1, 0])

meshes:
  bead: { file: assets/sphere.ply, normalize: true }
  block: { file: assets/block.ply, normalize: true }
  knot: { file: assets/knot.ply, normalize: true }

buffers:
  view: { block: place.View, values: { camera: camera, eye: eye } }
  # The inputs of the tokens, for each sequence, and how many sequences there are.
  materials: { size: 4 * count }
  shapes: { size: 4 * count }
  normals: { size: 4 * count }
  placings: { size: 36 * count }
  draws: { size: 20 * count }
  sequences: { size: 4 }

images:
  color: { format: r8g8b8a8_srgb, extent: [width, height] }
  samples: { format: r8g8b8a8_srgb, extent: [width, height], samples: 4 }
  depth: { format: d32_sfloat, extent: [width, height], samples: 4 }

descriptorSets:
  all:
    0: { buffer: view }
    1: { buffer: materials }
    2: { buffer: shapes }
    3: { buffer: normals }
    4: { buffer: placings }
    5: { buffer: draws }
    6: { buffer: sequences }

# What the tokens pick from, by number.
objectTables:
  things:
    pipelines: [glaze, gold]
    indexBuffers: [bead.indices, block.indices, knot.indices]
    vertexBuffers: [bead.position, block.position, knot.position, bead.normal, block.normal, knot.normal]

indirectCommandsLayouts:
  thing:
    - pipeline
    - index_buffer
    - { tokenType: vertex_buffer, bindingUnit: 0 }
    - { tokenType: vertex_buffer, bindingUnit: 1 }
    - { tokenType: push_constant, dynamicCount: 32 }
    - draw_indexed

shaders:
  arrange:
    stage: compute
    glsl: |
      #version 450
      layout(push_constant) uniform Push { uvec3 indexCounts; };
      struct Placing { uint object; float x, y, z, size, red, green, blue, angle; };
      struct Draw { uint indexCount, instanceCount, firstIndex, vertexOffset, firstInstance; };
      layout(binding = 0) uniform View { mat4 camera; };
      layout(binding = 1) buffer Materials { uint materials[]; };
      layout(binding = 2) buffer Shapes { uint shapes[]; };
      layout(binding = 3) buffer Normals { uint normals[]; };
      layout(binding = 4) buffer Placings { Placing placings[]; };
      layout(binding = 5) buffer Draws { Draw draws[]; };
      layout(binding = 6) buffer Sequences { uint sequences; };

      void main() {
        uint seed = gl_WorkGroupID.x;
        float angle = 2.3999632 * float(seed), reach = 0.46 * sqrt(float(seed) + 0.5);
        vec3 centre = vec3(reach * cos(angle), 1.9 * exp(-0.035 * reach * reach) - 1.0, reach * sin(angle));
        vec4 seen = camera * vec4(centre, 1);
        if (any(greaterThan(abs(seen.xy), vec2(seen.w + 2.0)))) return;

        // The seeds lie on 21 spiral arms, which take turns in three sets of seven.
        uint arm = seed % 7u, shape = arm == 0u ? 2u : arm == 4u ? 1u : 0u;
        vec3 hue = 0.5 + 0.5 * cos(0.24 * reach + 0.12 * float(arm) + vec3(-0.6, 2.0, 3.3));
        vec3 paint = shape == 2u ? vec3(1, 0.62, 0.2) : shape == 1u ? vec3(0.8, 0.76, 0.7) : 0.02 + 0.75 * hue * hue;
        uint i = atomicAdd(sequences, 1u);
        materials[i] = shape == 2u ? 1u : 0u;
        shapes[i] = shape;
        normals[i] = 3u + shape;
        placings[i] = Placing(0u, centre.x, centre.y, centre.z, vec3(0.37, 0.24, 0.47)[shape], paint.r, paint.g, paint.b, angle);
        draws[i] = Draw(indexCounts[shape], 1u, 0u, 0u, 0u);
      }
  place:
    stage: vertex
    glsl: |
      #version 450
      layout(binding = 0) uniform View { mat4 camera; vec3 eye; };
      layout(push_constant) uniform Placing { vec3 centre; float size; vec3 paint; float angle; };
      layout(location = 0) in vec3 position;
      layout(location = 1) in vec3 normal;
      layout(location = 0) out vec3 vToEye;
      layout(location = 1) out vec3 vNormal;
      layout(location = 2) out vec4 vPaint;

      void main() {
        float c = cos(angle), s = sin(angle);
        mat3 laidFlat = mat3(c, 0, s, s, 0, -c, 0, 1, 0);
        vec3 local = laidFlat * position, world = centre + size * local;
        vToEye = eye - world;
        vNormal = laidFlat * normal;
        // Low parts lie in their neighbours' shade, and the rim fades into the dark.
        vPaint = vec4(paint, smoothstep(-1.1, 0.7, local.y) * exp(-0.013 * dot(centre.xz, centre.xz)));
        gl_Position = camera * vec4(world, 1);
      }
  light:
    stage: fragment
    glsl: |
      #version 450
      #include "shaders/lighting.glsl"
      layout(constant_id = 0) const float metal = 0.0;
      layout(location = 0) in vec3 vToEye;
      layout(location = 1) in vec3 vNormal;
      layout(location = 2) in vec4 vPaint;
      layout(location = 0) out vec4 outColor;

      void main() {
        const vec3 toLight = vec3(-0.5, 0.8, 0.33);
        vec3 normal = normalize(vNormal), toEye = normalize(vToEye), ray = reflect(-toEye, normal);
        vec3 diffuse = vec3(0.2, 0.25, 0.36) + vec3(1.7, 1.55, 1.3) * max(dot(normal, toLight), 0.0);
        vec3 mirrored = vec3(0.25) + vec3(1.1, 1.2, 1.5) * smoothstep(0.0, 0.9, ray.y) + 14.0 * smoothstep(0.88, 0.97, dot(ray, toLight));
        vec3 share = fresnel(mix(vec3(0.04), vPaint.rgb, metal), max(dot(normal, toEye), 0.3));
        outColor = vec4(toneMap(vPaint.a * ((1.0 - metal) * vPaint.rgb * diffuse + share * mirrored)), 1);
      }

pipelines:
  arrange: { compute: arrange }
  glaze: &solid
    vertex: place
    fragment: light
    vertexInput:
      bindings: [{ binding: 0, stride: 12 }, { binding: 1, stride: 12 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32b32_sfloat }
        - { location: 1, binding: 1, format: r32g32b32_sfloat }
    rasterization: { cullMode: back }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }
  gold: { <<: *solid, specialization: { metal: 1 } }

commands:
  - bindDescriptorSets: [all] # Before any pipeline is bound, this is for both bind points.
  - fillBuffer: { dstBuffer: sequences, data: 0 }
  - pipelineBarrier: { srcStageMask: transfer, dstStageMask: compute_shader }
  - bindPipeline: arrange
  - pushConstants: { values: { indexCounts: [bead.indexCount, block.indexCount, knot.indexCount] } }
  - dispatch: count
  - pipelineBarrier: { srcStageMask: compute_shader, dstStageMask: [command_process, all_graphics] }

  - beginRendering:
      colorAttachments:
        - { image: samples, clearValue: [0.004, 0.004, 0.008, 1], resolveImage: color, storeOp: dont_care }
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - processCommands:
      indirectCommandsLayout: thing
      objectTable: things
      indirectCommandsTokens: [materials, shapes, shapes, normals, placings, draws]
      maxSequencesCount: count
      sequencesCountBuffer: sequences
  - endRendering

outputs:
  generated-commands.png: color
