// What the kernels share that answer a batch of questions about the geometry.

/** Laid out by `gpu/geometry.ts`. */
struct Query {
  count: u32,
  /** The length of a chord with the sag asked for, on a circle of radius 1. */
  chord: f32,
  largestSize: f32,
  mostStretch: f32,
}

@group(0) @binding(0) var<uniform> query: Query;
@group(0) @binding(2) var<storage, read> questions: array<vec4u>;
@group(0) @binding(3) var<storage, read_write> answers: array<vec4f>;
