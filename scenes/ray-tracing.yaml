# A gold knot and balls of glass and steel, in sunlight that falls through a lattice: acceleration structures of
# triangles and boxes, recursive rays, an intersection shader for the balls and an any-hit shader for the lattice.
# Try --set samples=64.
params:
  width: 1280
  height: 720
  samples: 8
  eye: [0, 2.9, 6.6]
  toSun: [-0.6, 0.64, 0.48]
  camera: perspective(radians(24), width / height, 0.5, 100) * lookAt(eye, [0.1, 0.62, 0], [0, 1, 0])

meshes:
  knot: { file: assets/knot.ply }

buffers:
  square: { f32: [[-40, 0, -40], [40, 0, -40], [40, 0, 40], [-40, 0, 40]] }
  squareNormals: { f32: [[0, 1, 0], [0, 1, 0], [0, 1, 0], [0, 1, 0]] }
  squareIndices: { u32: [0, 2, 1, 0, 3, 2] }
  unitBox: { f32: [[-1, -1, -1], [1, 1, 1]] }

accelerationStructures:
  knot:
    geometries: [{ vertexData: knot.position, indexData: knot.indices, flags: opaque }]
  square:
    geometries: [{ vertexData: square, indexData: squareIndices, flags: opaque }]
  ball:
    geometries: [{ aabbData: unitBox, flags: opaque }]
  world:
    # An instance's offset picks its hit group below. The mask 2 hides the lattice from all but the shadow rays.
    instances:
      - accelerationStructure: knot
        transform: translate([0, 0.86, 0]) * rotateY(radians(-14))
      - accelerationStructure: square
        instanceCustomIndex: 1
        instanceShaderBindingTableRecordOffset: 1
      - accelerationStructure: square
        transform: translate(5 * toSun - [0, 0, 0.3]) * rotateY(0.5)
        instanceShaderBindingTableRecordOffset: 2
        flags: force_no_opaque
        mask: 2
      - accelerationStructure: ball
        transform: translate([-1.45, 0.46, 0.75]) * scale(0.46)
        instanceShaderBindingTableRecordOffset: 3
      - accelerationStructure: ball
        transform: translate([1.75, 0.6, -0.25]) * scale(0.6)
        instanceShaderBindingTableRecordOffset: 4
      - accelerationStructure: ball
        transform: translate([1, 0.25, 1.25]) * scale(0.25)
        instanceShaderBindingTableRecordOffset: 5

images:
  color: { extent: [width, height] }

descriptorSets:
  scene:
    0: { accelerationStructure: world }
    1: { image: color }
    2: [{ buffer: knot.normal }, { buffer: squareNormals }]
    3: [{ buffer: knot.indices }, { buffer: squareIndices }]

shaders:
  camera: { file: shaders/rays/camera.rgen }
  sky: { file: shaders/rays/sky.rmiss }
  sunlit: { file: shaders/rays/sunlit.rmiss }
  mesh: { file: shaders/rays/mesh.rchit }
  lattice: { file: shaders/rays/lattice.rahit }
  sphere: { file: shaders/rays/ball.rint }
  ball: { file: shaders/rays/ball.rchit }

pipelines:
  paths:
    raygen: camera
    miss: [sky, sunlit]
    hit:
      - { closestHit: mesh, values: { albedo: [1, 0.58, 0.18], metal: 0.85, roughness: 0.015 } }
      - { closestHit: mesh, values: { albedo: [0.5, 0.47, 0.45], roughness: 0.008 } }
      - { anyHit: lattice }
      - { intersection: sphere, closestHit: ball, values: { albedo: [0.8, 0.96, 0.98], glass: 1.5 } }
      - { intersection: sphere, closestHit: ball, values: { albedo: [0.9, 0.92, 0.95], metal: 1 } }
      - { intersection: sphere, closestHit: ball, values: { albedo: [0.55, 0.02, 0.03] } }
    maxRecursionDepth: 6

commands:
  - buildAccelerationStructures: [knot, square, ball, world]
  - bindPipeline: paths
  - bindDescriptorSets: [scene]
  - pushConstants:
      values: { toWorld: inverse(camera), toSun: toSun, samples: samples }
  - traceRays: { width: width, height: height }

outputs:
  ray-tracing.png: color
