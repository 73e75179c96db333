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
export function elementName(block: { type: string; order: number }, index: number): string {
  return `${block.order > 1 ? `order-${block.order} ` : ''}${block.type} ${index + 1}`;
}

/** Rounded to some significant digits, with no trailing zeros. */
export function figure(value: number, digits: number = 3): string {
  return String(Number(value.toPrecision(digits)));
}

/** '(0.5, 1)', with the digits to find a small feature far from the origin. */
export function placeName(
  point: ArrayLike<number>,
  axes: number = point.length,
  digits?: number,
): string {
  const shown = Array.from(point, (x) => figure(x, digits ?? (Math.abs(x) < 1000 ? 6 : 9)));
  return `(${shown.slice(0, axes).join(', ')})`;
}

export function vertexNames(vertices: ArrayLike<number>): string {
  const numbers = Array.from(vertices, (v) => v + 1).join(', ');
  return `${vertices.length === 1 ? 'vertex' : 'vertices'} ${numbers}`;
}

const MOST_LISTED = 8;

/** A list for a note, cut short if it is long. */
export function listed(items: string[]): string {
  const rest = items.length - MOST_LISTED;
  return items.slice(0, MOST_LISTED).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

/** A token as a message may show it: short, and with nothing that a terminal would obey. */
export function quoted(token: string): string {
  const shown = token.length > 40 ? `${token.slice(0, 40)}...` : token;
  return `"${shown.replace(/\p{C}/gu, '?')}"`;
}
