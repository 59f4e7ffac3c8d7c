# One ray for each pixel, to its closest hit on a knot of 100,000 triangles: from a camera, or with --set scatter=1
# from a random point near the knot in a random direction.
params:
  width: 1024
  height: 1024
  scatter: 0

meshes:
  knot: { file: ../scenes/generated/fine-knot.obj, normalize: true }

accelerationStructures:
  knot:
    geometries: [{ vertexData: knot.position, indexData: knot.indices, flags: opaque }]
  world:
    instances: [knot]

images:
  color: { extent: [width, height] }

shaders:
  generate: { file: knot.rgen }
  hit: { file: knot.rchit }
  miss: { file: knot.rmiss }

pipelines:
  rays: { raygen: generate, hit: hit, miss: miss, specialization: { SCATTER: scatter } }

commands:
  - buildAccelerationStructures: [knot, world]
  - bindPipeline: rays
  - pushDescriptorSet: { writes: { 0: { accelerationStructure: world }, 1: { image: color } } }
  - traceRays: { width: width, height: height }

outputs:
  knot.png: color
