// Rays come from a buffer, and all that can be asked of their closest hits goes to another.
struct Ray { vec3 origin; float tMin; vec3 direction; float tMax; uint flags; uint mask; };
struct Report {
  float type, t, instance, customIndex, record, primitive, front, candidates, u, v;
  float origin[3], direction[3], toWorld[12], toObject[12];
};
layout(binding = 1, std430) readonly buffer Rays { Ray rays[]; };
layout(binding = 2, std430) writeonly buffer Reports { Report reports[]; };

// Of what is not opaque, every primitive whose index is a multiple of this is ignored.
layout(constant_id = 0) const int HOLE = 3;

void place(inout Report report, vec3 origin, vec3 direction, mat4x3 toWorld, mat4x3 toObject) {
  for (int i = 0; i < 3; i++) {
    report.origin[i] = origin[i];
    report.direction[i] = direction[i];
  }
  for (int i = 0; i < 12; i++) {
    report.toWorld[i] = toWorld[i % 4][i / 4];
    report.toObject[i] = toObject[i % 4][i / 4];
  }
}

// The box number n holds a ball of radius 1 at x = 2n. This gives where a ray's line enters it, or -1.
float enterBall(int n, vec3 origin, vec3 direction) {
  vec3 offset = origin - vec3(2 * n, 0, 0);
  float nearest = -dot(offset, direction) / dot(direction, direction);
  float room = 1 - dot(offset + nearest * direction, offset + nearest * direction);
  return room < 0 ? -1 : nearest - sqrt(room / dot(direction, direction));
}
