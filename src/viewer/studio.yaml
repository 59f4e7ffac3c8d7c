# A model in a studio: a key light, a sky of many dim lights, and a floor that shows only their shadow.
params:
  # The options.
  width: 1024
  height: width
  size: min(width, height)
  view: corner # [azimuth, elevation] in degrees
  up: y # the model's axis that points up
  fov: 25 # in degrees, across the shorter side
  zoom: 1
  background: paper # sRGB and alpha
  shadow: 0.75 * background[3] # how dark the floor gets
  exposure: 1
  samples: 8 - 4 * min(floor(width * height / 5e6), 1)
  pointSize: 1 # in pixels
  lineWidth: max(size / 320, 1.5)
  skyLights: 2 * clamp(floor(3e7 / (model.indexCount + model.vertexCount)), 6, 16) # at most 64

  # The model stands upright in a sphere of radius 1, and the camera and the key light go round it.
  pose: up * scale(1 / max(model.radius, 0.001))
  halfExtent: "[model.extent[0], model.extent[1], model.extent[2], 0] / 2"
  azimuth: view[0]
  turn: rotateX(radians(view[1])) * rotateY(radians(-azimuth))
  focal: 1 / tan(radians(fov) / 2)
  slope: 1.12 * focal * size / [width, height]
  sphereFit: sqrt(1 + pow(1.09 * focal, 2))
  sides: transpose([[slope[0], 0, 1, 0], [-slope[0], 0, 1, 0], [0, slope[1], 1, 0], [0, -slope[1], 1, 0]])
  boxFit: abs(sides * turn * pose) * halfExtent
  distance: clamp(max(boxFit[0], boxFit[1], boxFit[2], boxFit[3]), 1.1, max(sphereFit, 1.1))
  lens: scale([zoom * size / width, zoom * size / height, 1]) * perspective(radians(fov), 1, distance - 1.02, distance + 1.02)
  camera: lens * translate([0, 0, -distance]) * turn
  eye: transpose(turn) * [0, 0, distance, 0]
  lamp: ortho(-1.05, 1.05, -1.05, 1.05, -1, 1)
  keyLight: lamp * rotateX(radians(32)) * rotateY(radians(44)) * turn

frames: 1

meshes:
  model: { normalize: true, materials: true }

outputs: {}

buffers:
  views: { size: 66 * 64 }
  studio:
    block: place.Studio
    values:
      pose: pose
      fromClip: inverse(camera)
      turn: turn
      background: background
      eye: ["eye[0]", "eye[1]", "eye[2]"]
      floorLevel: -(abs(pose) * halfExtent)[1]
      floorShadow: shadow
      exposure: exposure
      pointSize: pointSize
      skyLights: skyLights
      shadowTaps: 12

images:
  color: { format: r8g8b8a8_srgb, extent: [width, height] }
  layer: { format: r8g8b8a8_srgb, extent: [width, height] } # the model alone, premultiplied
  samples: { format: r8g8b8a8_srgb, extent: [width, height], samples: samples }
  depth: { format: d32_sfloat, extent: [width, height], samples: samples }
  keyShadow: { format: d32_sfloat, extent: [768, 768] }
  skyShadows: { format: d32_sfloat, extent: [128, 128], arrayLayers: skyLights }
  floorShadows: { format: r16_unorm, extent: [64, 64] }
  white: { extent: [1, 1], data: { u8: [255, 255, 255, 255] } }

samplers:
  clamp: { magFilter: linear, minFilter: linear, addressModeU: clamp_to_edge, addressModeV: clamp_to_edge }
  compare:
    magFilter: linear
    minFilter: linear
    addressModeU: clamp_to_edge
    addressModeV: clamp_to_edge
    compareEnable: true
    compareOp: less_or_equal

descriptorSets:
  studio:
    0: { buffer: studio }
    1: { buffer: views }
    2: { image: skyShadows, sampler: compare }
    3: { image: keyShadow, sampler: compare }
    4: { image: floorShadows, sampler: clamp }
    5: { image: layer, sampler: clamp }

pipelines:
  floor: { vertex: screen, fragment: floor }
  finish: { vertex: screen, fragment: finish }

commandBuffers: {}

commands:
  - bindVertexBuffers: [model.position, model.normal, model.uv, model.color]
  - bindIndexBuffer: model.indices
  - bindDescriptorSets: { descriptorSets: [studio] }
  - updateBuffer: { dstBuffer: views, f32: [camera, keyLight] }

  # Lights spiral down over the whole sky. They stay where they are, so their shadows are made in the first frame only.
  - beginDebugUtilsLabel: sky shadows
  - repeat:
      count: skyLights * (1 - min(frame, 1))
      as: i
      commands:
        - updateBuffer:
            dstBuffer: views
            dstOffset: 64 * (2 + i)
            f32: lamp * lookAt([0, 0, 0], [0, 2 * i + 1 - skyLights, -sqrt((2 * i + 1) * (2 * skyLights - 2 * i - 1))], [0, 1, 0]) * rotateY(2.39996 * i)
        - beginRendering: { depthAttachment: { image: skyShadows, layer: i, clearValue: 1 } }
        - pushConstants: { offset: 40, u32: 2 + i }
        - executeCommands: cast
        - endRendering
  - repeat:
      count: 1 - min(frame, 1)
      commands:
        - beginRendering: { colorAttachments: [floorShadows] }
        - bindPipeline: floor
        - draw: 3
        - endRendering
  - endDebugUtilsLabel

  - beginDebugUtilsLabel: key shadow
  - beginRendering: { depthAttachment: { image: keyShadow, clearValue: 1 } }
  - pushConstants: { offset: 40, u32: 1 }
  - executeCommands: cast
  - endRendering
  - endDebugUtilsLabel

  - beginDebugUtilsLabel: model
  - beginRendering:
      colorAttachments: [{ image: samples, clearValue: [0, 0, 0, 0], resolveImage: layer, storeOp: dont_care }]
      depthAttachment: { image: depth, clearValue: 1, storeOp: dont_care }
  - pushConstants: { offset: 40, u32: 0 }
  - executeCommands: shade
  - endRendering
  - endDebugUtilsLabel

  - beginDebugUtilsLabel: background
  - beginRendering: { colorAttachments: [{ image: color, loadOp: dont_care }] }
  - bindPipeline: finish
  - draw: 3
  - endRendering
  - endDebugUtilsLabel
