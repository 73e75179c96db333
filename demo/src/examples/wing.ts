// A swept wing as a STEP file. Its faces are loose and do not quite meet, so it needs healing.

type Point = number[];

/** Half the thickness of a NACA four-digit section, by powers of √x. It closes at x = 1. */
const THICKNESS_POWERS = [0, 0.2969, -0.126, 0, -0.3516, 0, 0.2843, 0, -0.1036];
const CHORD_POWERS = [0, 0, 1, 0, 0, 0, 0, 0, 0];
const THICKNESS = 0.13;
/** The control sections of a quadratic along the span, in mm. */
const STATIONS = [
  { chord: 1000, x: 0, y: 0, z: 0 },
  { chord: 640, x: 330, y: 900, z: 10 },
  { chord: 380, x: 960, y: 1700, z: 130 },
];
/** How far the caps stand off the wing's ends, in mm. */
const [ROOT_GAP, TIP_GAP] = [0.002, 0.02];

function binomial(n: number, k: number): number {
  return k === 0 ? 1 : (binomial(n - 1, k - 1) * n) / k;
}

/** A polynomial's Bézier coefficients, from those of its powers. */
function bezierOf(powers: number[]): number[] {
  const degree = powers.length - 1;
  return powers.map((_, i) =>
    powers
      .slice(0, i + 1)
      .reduce((sum, c, k) => sum + (c * binomial(i, k)) / binomial(degree, k), 0),
  );
}

/** The control points of the upper (1) or lower (-1) side, by station, from the leading edge. */
function controlNet(side: number): Point[][] {
  const [along, across] = [CHORD_POWERS, THICKNESS_POWERS].map(bezierOf);
  return STATIONS.map(({ chord, x, y, z }) =>
    along.map((share, i) => [x + chord * share, y, z + side * 5 * THICKNESS * chord * across[i]]),
  );
}

class StepFile {
  private readonly records: string[] = [];

  add(record: string): string {
    const label = `#${this.records.length + 1}`;
    this.records.push(`${label}=${record};`);
    return label;
  }

  point(at: Point): string {
    return this.add(`CARTESIAN_POINT('',(${at.map((x) => x.toFixed(9))}))`);
  }

  /** A face bounded by a ring of Bézier curves. */
  face(name: string, surface: string, ring: Point[][]): string {
    const corners = ring.map(([start]) => this.add(`VERTEX_POINT('',${this.point(start)})`));
    const edges = ring.map((controls, k) => {
      const n = controls.length;
      const curve = this.add(
        `B_SPLINE_CURVE_WITH_KNOTS('',${n - 1},(${controls.map((at) => this.point(at))}),` +
          `.UNSPECIFIED.,.F.,.F.,(${n},${n}),(0.,1.),.UNSPECIFIED.)`,
      );
      const ends = [corners[k], corners[(k + 1) % ring.length]];
      return this.add(
        `ORIENTED_EDGE('',*,*,${this.add(`EDGE_CURVE('',${ends},${curve},.T.)`)},.T.)`,
      );
    });
    const bound = this.add(`FACE_OUTER_BOUND('',${this.add(`EDGE_LOOP('',(${edges}))`)},.T.)`);
    return this.add(`ADVANCED_FACE('${name}',(${bound}),${surface},.T.)`);
  }

  skin(name: string, net: Point[][]): string {
    const [m, n] = [net.length, net[0].length];
    const rows = net.map((row) => `(${row.map((at) => this.point(at))})`);
    const surface = this.add(
      `B_SPLINE_SURFACE_WITH_KNOTS('',${m - 1},${n - 1},(${rows}),.UNSPECIFIED.,.F.,.F.,.F.,` +
        `(${m},${m}),(${n},${n}),(0.,1.),(0.,1.),.UNSPECIFIED.)`,
    );
    const column = (k: number): Point[] => net.map((row) => row[k]);
    const ring = [column(0), net[m - 1], column(n - 1).reverse(), net[0].toReversed()];
    return this.face(name, surface, ring);
  }

  cap(name: string, upper: Point[], lower: Point[], gap: number): string {
    const ring = [upper, lower.toReversed()].map((side) =>
      side.map(([x, y, z]) => [x, y + gap, z]),
    );
    const axes = ['0.,1.,0.', '1.,0.,0.'].map((axis) => this.add(`DIRECTION('',(${axis}))`));
    const frame = this.add(`AXIS2_PLACEMENT_3D('',${this.point(ring[0][0])},${axes})`);
    return this.face(name, this.add(`PLANE('',${frame})`), ring);
  }

  /** The whole file, with these faces as one part. */
  finish(name: string, faces: string[]): string {
    const units = [
      '(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))',
      '(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))',
      '(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())',
    ].map((unit) => this.add(unit));
    const space = this.add(
      `(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((${units}))REPRESENTATION_CONTEXT('',''))`,
    );
    const shells = faces.map((face) => this.add(`OPEN_SHELL('',(${face}))`));
    const model = this.add(`SHELL_BASED_SURFACE_MODEL('',(${shells}))`);
    const shape = this.add(`MANIFOLD_SURFACE_SHAPE_REPRESENTATION('',(${model}),${space})`);
    const use = this.add("APPLICATION_CONTEXT('automotive design')");
    const context = this.add(`PRODUCT_CONTEXT('',${use},'mechanical')`);
    const product = this.add(`PRODUCT('${name}','${name}','',(${context}))`);
    const version = this.add(`PRODUCT_DEFINITION_FORMATION('','',${product})`);
    const stage = this.add(`PRODUCT_DEFINITION_CONTEXT('part definition',${use},'design')`);
    const part = this.add(`PRODUCT_DEFINITION('design','',${version},${stage})`);
    const shapeOfPart = this.add(`PRODUCT_DEFINITION_SHAPE('','',${part})`);
    this.add(`SHAPE_DEFINITION_REPRESENTATION(${shapeOfPart},${shape})`);
    return [
      'ISO-10303-21;',
      'HEADER;',
      "FILE_DESCRIPTION((''),'2;1');",
      `FILE_NAME('${name}','',(''),(''),'Cavitas','','');`,
      "FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));",
      'ENDSEC;',
      'DATA;',
      ...this.records,
      'ENDSEC;',
      'END-ISO-10303-21;\n',
    ].join('\n');
  }
}

export function wingStep(): string {
  const file = new StepFile();
  const [upper, lower] = [1, -1].map(controlNet);
  return file.finish('wing', [
    file.skin('upper', upper),
    file.skin('lower', lower),
    file.cap('root', upper[0], lower[0], -ROOT_GAP),
    file.cap('tip', upper.at(-1)!, lower.at(-1)!, TIP_GAP),
  ]);
}
