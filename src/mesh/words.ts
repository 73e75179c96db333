import type { ElementType } from './mesh.js';

const IRREGULAR_PLURALS: Record<string, string> = {
  vertex: 'vertices',
  tetrahedron: 'tetrahedra',
  hexahedron: 'hexahedra',
  entry: 'entries',
};

export function plural(noun: string): string {
  return noun.replace(/\w+$/, (word) => IRREGULAR_PLURALS[word] ?? `${word}s`);
}

/** '1 unused vertex', '2 unused vertices'. */
export function counted(count: number, noun: string): string {
  return `${count} ${count === 1 ? noun : plural(noun)}`;
}

/** An element as a person would look for it in a file: numbered from 1 within its type. */
export function elementName(block: { type: ElementType; order: number }, index: number): string {
  return `${block.order > 1 ? `order-${block.order} ` : ''}${block.type} ${index + 1}`;
}

export function vertexNames(vertices: ArrayLike<number>): string {
  const numbers = Array.from(vertices, (v) => v + 1).join(', ');
  return `${vertices.length === 1 ? 'vertex' : 'vertices'} ${numbers}`;
}
