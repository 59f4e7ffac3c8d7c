# A valley with no vertex or index buffer. A task shader picks the patches that are in view, and a mesh shader makes
# each one's vertices and gives every triangle a colour of its own. Try --set turn=25.
params:
  width: 1280
  height: 720
  turn: 0 # in degrees
  eye: [0, 11, 0]
  camera: perspective(radians(38), width / height, 1, 400) * rotateY(radians(turn)) * lookAt(eye, [0, 6.5, -60], [0, 1, 0])
  toSun: [0.62, 0.42, -0.66]

images:
  color: { format: r8g8b8a8_srgb, extent: [width, height] }
  samples: { format: r8g8b8a8_srgb, extent: [width, height], samples: 4 }
  depth: { format: d32_sfloat, extent: [width, height], samples: 4 }

shaders:
  choose: { file: shaders/valley.task }
  patch: { file: shaders/valley.mesh }
  land: { file: shaders/valley.frag }
  fullscreen: { file: shaders/fullscreen.vert }
  sky:
    stage: fragment
    glsl: |
      #version 450
      #include "shaders/valley.glsl"
      layout(location = 0) in vec2 vUv;
      layout(location = 0) out vec4 outColor;

      void main() {
        vec4 far = inverse(camera) * vec4(2.0 * vUv - 1.0, 1, 1);
        outColor = vec4(toneMap(skyColor(normalize(far.xyz / far.w - eye))), 1);
      }

pipelines:
  sky: { vertex: fullscreen, fragment: sky }
  land:
    task: choose
    mesh: patch
    fragment: land
    rasterization: { cullMode: back }
    depthStencil: { depthTestEnable: true, depthWriteEnable: true }

commands:
  - beginRendering:
      colorAttachments: [{ image: samples, resolveImage: color, loadOp: dont_care, storeOp: dont_care }]
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - bindPipeline: sky
  - pushConstants: { values: { camera: camera, eye: eye, toSun: toSun } }
  - draw: 3
  - bindPipeline: land
  - drawMeshTasks: 24 # rows of patches
  - endRendering

outputs:
  mesh-shading.png: color
