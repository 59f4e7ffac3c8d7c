# A lamp among pillars, seen by two cameras. One draw fills the six layers of the lamp's shadow map, with gl_Layer;
# another draws both pictures, with gl_ViewportIndex. In each, the instance picks the place. Try --set lift=1.6.
params:
  width: 1280
  height: 720
  pillars: 42
  lift: 0.85
  lamp: [0, lift, 0]
  side: floor(width * 0.64) # where the second viewport begins

meshes:
  block: { file: assets/block.ply, normalize: true }

buffers:
  room:
    block: place.Room
    values:
      lamp: lamp
      cameras:
        - perspective(radians(40), side / height, 0.5, 100) * lookAt([3.5, 5, 8.5], [0, -0.3, 0], [0, 1, 0])
        - ortho(-7 * (width - side) / height, 7 * (width - side) / height, -7, 7, 1, 30) * lookAt([0, 20, 0], [0, 0, 0], [0, 0, -1])

images:
  color: { format: r8g8b8a8_srgb, extent: [width, height] }
  samples: { format: r8g8b8a8_srgb, extent: [width, height], samples: 4 }
  depth: { format: d32_sfloat, extent: [width, height], samples: 4 }
  shadow: { format: d32_sfloat, extent: [1024, 1024], arrayLayers: 6, viewType: cube }

samplers:
  compare: { magFilter: linear, minFilter: linear, compareEnable: true, compareOp: less_or_equal }

descriptorSets:
  room: { 0: { buffer: room }, 1: { image: shadow, sampler: compare } }

shaders:
  cast: { file: shaders/pillars.vert, defines: { SHADOW: true } }
  place: { file: shaders/pillars.vert }
  lit:
    stage: fragment
    glsl: |
      #version 450
      #include "shaders/lighting.glsl"
      layout(binding = 1) uniform samplerCubeShadow shadow;
      layout(location = 0) in vec3 vFromLamp;
      layout(location = 1) in vec3 vNormal;
      layout(location = 2) flat in vec3 vPaint;
      layout(location = 0) out vec4 outColor;

      void main() {
        vec3 normal = normalize(vNormal), ray = vFromLamp + 0.03 * normal;
        // The depth that the face which has this ray would store.
        float ahead = max(max(abs(ray.x), abs(ray.y)), abs(ray.z));
        float lit = texture(shadow, vec4(ray, 1.0 - 0.1 / ahead));
        float lamp = lit * max(dot(normal, -normalize(ray)) + 0.1, 0.0) / (0.5 + dot(ray, ray));
        vec3 sky = vec3(0.03, 0.045, 0.09) * (1.0 + 0.6 * normal.y);
        outColor = vec4(toneMap(vPaint * (sky + vec3(34, 20, 9) * lamp)), 1);
      }

pipelines:
  cast: &solid
    vertex: cast
    vertexInput:
      bindings: [{ binding: 0, stride: 12 }, { binding: 1, stride: 12 }]
      attributes:
        - { location: 0, binding: 0, format: r32g32b32_sfloat }
        - { location: 1, binding: 1, format: r32g32b32_sfloat }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }
  lit: { <<: *solid, vertex: place, fragment: lit, viewport: { viewportCount: 2 }, rasterization: { cullMode: back } }

commands:
  - bindVertexBuffers: { buffers: [block.position, block.normal] }
  - bindIndexBuffer: block.indices
  - bindPipeline: cast
  - bindDescriptorSets: { descriptorSets: [room] }
  - beginRendering:
      layerCount: 6
      depthAttachment: { image: shadow, clearValue: 1 }
  # The first block is the floor, which casts no shadow.
  - drawIndexed: { indexCount: block.indexCount, firstInstance: 6, instanceCount: 6 * pillars }
  - endRendering
  - pipelineBarrier: { srcStageMask: late_fragment_tests, dstStageMask: fragment_shader }

  - beginRendering:
      colorAttachments: [{ image: samples, clearValue: [0, 0, 0, 1], resolveImage: color, storeOp: dont_care }]
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: lit
  - setViewport:
      viewports:
        - { width: side - 2, height: height }
        - { x: side, width: width - side, height: height }
  - drawIndexed: { indexCount: block.indexCount, instanceCount: 2 * (pillars + 1) }
  - endRendering

outputs:
  layers.png: color
