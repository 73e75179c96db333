/** A small file with every kind of mark, laid out plainly. Tests edit it by replacing text. */
export const SQUARE_MESH = `MeshVersionFormatted 2
Dimension 2
Vertices
4
0.0 0.0 7
1.5 0.0 0
1.5 1.25 0
0.0 1.25 9
Edges
4
1 2 1
2 3 2
3 4 3
4 1 4
Triangles
2
1 2 3 10
1 3 4 -20
Corners
1
1
RequiredVertices
1
4
Ridges
2
1
3
RequiredEdges
1
2
End
`;

export function solution(dimension: number, types: string, rows: string[]): string {
  const header = `MeshVersionFormatted 2\nDimension ${dimension}\nSolAtVertices\n${rows.length}`;
  return `${header}\n${types}\n${rows.join('\n')}\nEnd\n`;
}
