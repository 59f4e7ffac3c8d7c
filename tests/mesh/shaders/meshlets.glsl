// Draws meshlet after meshlet from buffers. The file that includes it defines CORNERS, and perhaps NV, TASKS and FACETS.
#define VERTICES 10u
#define PRIMITIVES 13u
layout(local_size_x = 6) in;
layout(max_vertices = 11, max_primitives = 14) out;

struct Vertex { vec4 position; vec4 color; };
layout(binding = 0) readonly buffer Vertices { Vertex vertices[]; };
layout(binding = 1) readonly buffer Corners { uint corners[]; };
layout(binding = 2) readonly buffer Facets { vec4 facets[]; };
layout(location = 0) out vec4 color[];

#ifdef NV
#define VERTEX gl_MeshVerticesNV
#define PRIMITIVE gl_MeshPrimitivesNV
#define PER_PRIMITIVE perprimitiveNV
#else
#define VERTEX gl_MeshVerticesEXT
#define PRIMITIVE gl_MeshPrimitivesEXT
#define PER_PRIMITIVE perprimitiveEXT
#endif

#ifdef FACETS
layout(location = 1) PER_PRIMITIVE out vec4 facet[];
#endif

#if defined(TASKS) && defined(NV)
taskNV in Payload { vec3 unused; uint meshlets[8]; } payload;
#elif defined(TASKS)
struct Payload { vec3 unused; uint meshlets[8]; };
taskPayloadSharedEXT Payload payload;
#endif

void main() {
#ifdef TASKS
  uint meshlet = payload.meshlets[gl_WorkGroupID.x];
#elif defined(NV)
  uint meshlet = gl_WorkGroupID.x;
#else
  uint meshlet = gl_WorkGroupID.x + gl_NumWorkGroups.x * (gl_WorkGroupID.y + gl_NumWorkGroups.y * gl_WorkGroupID.z);
#endif
#ifdef NV
  gl_PrimitiveCountNV = PRIMITIVES;
#else
  SetMeshOutputsEXT(VERTICES, PRIMITIVES);
#endif
  for (uint i = gl_LocalInvocationIndex; i < VERTICES; i += 6u) {
    Vertex vertex = vertices[meshlet * VERTICES + i];
    VERTEX[i].gl_Position = vertex.position;
    VERTEX[i].gl_PointSize = 3.0;
    VERTEX[i].gl_ClipDistance[0] = vertex.color.a - 0.2;
    color[i] = vertex.color;
  }
  // Backwards, so that neighbouring invocations do not write consecutive elements.
  for (uint j = gl_LocalInvocationIndex; j < PRIMITIVES; j += 6u) {
    uint i = PRIMITIVES - 1u - j, id = meshlet * PRIMITIVES + i, at = id * CORNERS;
#if defined(NV)
    for (uint corner = 0u; corner < CORNERS; corner++) gl_PrimitiveIndicesNV[i * CORNERS + corner] = corners[at + corner];
#elif CORNERS == 1
    gl_PrimitivePointIndicesEXT[i] = corners[at];
#elif CORNERS == 2
    gl_PrimitiveLineIndicesEXT[i] = uvec2(corners[at], corners[at + 1u]);
#else
    gl_PrimitiveTriangleIndicesEXT[i] = uvec3(corners[at], corners[at + 1u], corners[at + 2u]);
#endif
#ifdef FACETS
    facet[i] = facets[id];
    PRIMITIVE[i].gl_PrimitiveID = int(id);
#ifndef NV
    PRIMITIVE[i].gl_CullPrimitiveEXT = facets[id].a < 0.3;
#endif
#endif
  }
}
