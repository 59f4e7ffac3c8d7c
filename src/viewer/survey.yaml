images:
  normals: { format: r8g8b8a8_unorm, extent: [width, height] }
  distances: { format: r16_unorm, extent: [width, height] }
  surveyDepth: { format: d32_sfloat, extent: [width, height] }

commands:
  - beginDebugUtilsLabel: depth and normals
  - beginRendering:
      colorAttachments: [{ image: normals, clearValue: [0.5, 0.5, 0.5, 0] }, { image: distances, clearValue: 1 }]
      depthAttachment: { image: surveyDepth, clearValue: 1, storeOp: dont_care }
  - executeCommands: survey
  - endRendering
  - endDebugUtilsLabel
