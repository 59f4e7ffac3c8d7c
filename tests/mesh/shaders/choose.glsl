// Asks for those of eight meshlets that are wanted, in order.
layout(local_size_x = 8) in;
layout(binding = 3) readonly buffer Wanted { uint wanted[]; };
#ifdef NV
taskNV out Payload { vec3 unused; uint meshlets[8]; } payload;
#else
struct Payload { vec3 unused; uint meshlets[8]; };
taskPayloadSharedEXT Payload payload;
#endif
shared uint votes;

void main() {
  uint bit = 1u << gl_LocalInvocationIndex;
  bool isWanted = wanted[gl_GlobalInvocationID.x] != 0u;
  if (isWanted) atomicOr(votes, bit);
  barrier();
  if (isWanted) payload.meshlets[bitCount(votes & (bit - 1u))] = gl_GlobalInvocationID.x;
#ifdef NV
  gl_TaskCountNV = bitCount(votes);
#else
  EmitMeshTasksEXT(bitCount(votes), 1, 1);
#endif
}
