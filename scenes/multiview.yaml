# A stereo pair, as a headset would take it. Each draw is recorded once and runs for both eyes, each into a layer of its
# own, which two copies then put side by side. Look through the picture to see depth. Try --set apart=0.6.
params:
  width: 1280
  height: 720
  half: floor(width / 2)
  apart: 0.3 # the eyes
  lens: perspective(radians(38), half / height, 0.5, 100)

meshes:
  knot: { file: assets/knot.ply }

buffers:
  eyes:
    block: place.Eyes
    values:
      cameras:
        - lens * lookAt([-apart / 2, 0, 5.5], [0, 0, 0], [0, 1, 0])
        - lens * lookAt([apart / 2, 0, 5.5], [0, 0, 0], [0, 1, 0])

images:
  color: { format: r8g8b8a8_srgb, extent: [2 * half, height] }
  pair: { format: r8g8b8a8_srgb, extent: [half, height], arrayLayers: 2 }
  samples: { format: r8g8b8a8_srgb, extent: [half, height], arrayLayers: 2, samples: 4 }
  depth: { format: d32_sfloat, extent: [half, height], arrayLayers: 2, samples: 4 }

descriptorSets:
  eyes: { 0: { buffer: eyes } }

shaders:
  place:
    stage: vertex
    glsl: |
      #version 450
      #extension GL_EXT_multiview : require
      layout(binding = 0) uniform Eyes { mat4 cameras[2]; };
      layout(location = 0) in vec3 position;
      layout(location = 1) in vec3 normal;
      layout(location = 0) out vec3 vNormal;
      layout(location = 1) out float vDistance;
      layout(location = 2) flat out vec3 vPaint;

      // The first knot is in the middle, and the others wind away behind it.
      void main() {
        float n = float(gl_InstanceIndex), c = cos(1.1 * n), s = sin(1.1 * n);
        mat3 turn = mat3(c, 0, -s, 0, 1, 0, s, 0, c);
        vec3 centre = vec3(min(n, 1.0) * (1.35 + 0.05 * n) * vec2(cos(2.4 * n), 1.15 * sin(2.4 * n)), -0.45 * n);
        gl_Position = cameras[gl_ViewIndex] * vec4(centre + (n == 0.0 ? 1.0 : 0.42) * turn * position, 1);
        vNormal = turn * normal;
        vDistance = gl_Position.w;
        vPaint = 0.45 + 0.4 * cos(0.5 * n + vec3(0.2, 1.7, 3.2));
      }
  shade:
    stage: fragment
    glsl: |
      #version 450
      #include "shaders/lighting.glsl"
      layout(location = 0) in vec3 vNormal;
      layout(location = 1) in float vDistance;
      layout(location = 2) flat in vec3 vPaint;
      layout(location = 0) out vec4 outColor;

      const vec3 TO_LIGHT = vec3(-0.45, 0.65, 0.6), HAZE = vec3(0.016, 0.02, 0.031);

      void main() {
        vec3 normal = normalize(vNormal);
        vec3 light = vPaint * (0.12 + 1.6 * max(dot(normal, TO_LIGHT), 0.0));
        light += 0.1 * highlight(normal, vec3(0, 0, 1), TO_LIGHT, 70.0);
        outColor = vec4(mix(HAZE, toneMap(light), exp(-0.22 * max(vDistance - 5.0, 0.0))), 1);
      }

pipelines:
  knots:
    vertex: place
    fragment: shade
    vertexInput:
      bindings: [{ binding: 0, stride: 12 }, { binding: 1, stride: 12 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32b32_sfloat }
        - { location: 1, binding: 1, format: r32g32b32_sfloat }
    rasterization: { cullMode: back }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }

commands:
  - beginRendering:
      viewMask: 3
      colorAttachments:
        - { image: samples, clearValue: [0.016, 0.02, 0.031, 1], resolveImage: pair, storeOp: dont_care }
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: knots
  - bindDescriptorSets: { descriptorSets: [eyes] }
  - bindVertexBuffers: { buffers: [knot.position, knot.normal] }
  - bindIndexBuffer: knot.indices
  - drawIndexed: { indexCount: knot.indexCount, instanceCount: 30 }
  - endRendering
  - pipelineBarrier: { srcStageMask: color_attachment_output, dstStageMask: transfer }
  - repeat:
      count: 2
      as: eye
      commands:
        - copyImage:
            srcImage: pair
            dstImage: color
            regions:
              - srcSubresource: { baseArrayLayer: eye, layerCount: 1 }
                dstOffset: [eye * half, 0, 0]
                extent: [half, height, 1]

outputs:
  multiview.png: color
