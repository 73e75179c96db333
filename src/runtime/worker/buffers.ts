/**
 * The buffers inside plain data that can be transferred. A view of part of a buffer is left to be
 * copied, since the rest may be someone else's.
 */
export function buffersIn(data: unknown): ArrayBuffer[] {
  const buffers = new Set<ArrayBuffer>();
  const seen = new Set<object>();
  const visit = (value: unknown): void => {
    if (typeof value !== 'object' || value === null || seen.has(value)) return;
    seen.add(value);
    if (value instanceof ArrayBuffer) {
      if (value.byteLength > 0) buffers.add(value);
    } else if (ArrayBuffer.isView(value)) {
      if (value.byteLength === value.buffer.byteLength) visit(value.buffer);
    } else {
      Object.values(value).forEach(visit);
    }
  };
  visit(data);
  return [...buffers];
}
