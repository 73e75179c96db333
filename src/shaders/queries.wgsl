// What the kernels share that answer a batch of questions about the geometry.

@group(0) @binding(2) var<storage, read> questions: array<vec4u>;
@group(0) @binding(3) var<storage, read_write> answers: array<vec4f>;
