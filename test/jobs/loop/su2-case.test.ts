import { expect, test } from 'vitest';
import { box } from '../../../src/index.js';
import {
  adjointChanges,
  flowChanges,
  hasWallFunctions,
  markersOf,
  refuseIfUnsupported,
} from '../../../src/jobs/loop/su2/case.js';
import { Su2Config } from '../../../src/jobs/loop/su2/config.js';
import { hasBlownUp, parseHistory } from '../../../src/jobs/loop/su2/history.js';
import { wordsOf } from '../../../src/jobs/loop/su2/process.node.js';
import { SAVED_FORMS } from '../../support/solver-files.js';

const CASE = `% Düse, with MACH_NUMBER= 3 in a comment
SOLVER= RANS
AOA = 1.5 % degrees
MARKER_HEATFLUX= ( blade, 0.0, \\
% the hub is cooled
  hub wall, 5 )
MARKER_ISOTHERMAL= hubwall, 300
MARKER_PERIODIC= ( low, 0, 0,0,0, 0,0,0, 0,1,0 )
MARKER_MONITORING= (blade)
VOLUME_FILENAME= ../results/flow
OUTPUT_FILES= PARAVIEW, SURFACE_CSV
OUTPUT_WRT_FREQ= 10, 20
`;
const configOf = (text: string) => new Su2Config(Buffer.from(text), 'case.cfg');

test.each(SAVED_FORMS)('a case saved with %s says the same', (_, save) => {
  const text = CASE.replace(/\\\n%.*\n/, '');
  expect(new Su2Config(save(text), 'case.cfg').options).toEqual(configOf(CASE).options);
});

test('markers are told from their values', () => {
  const names = ['blade', 'hub wall', 'low', '0'];
  const mesh = {
    ...box(1, 1),
    tagNames: names.map((name, k) => ({ dimension: 1, tag: k + 1, name })),
  };
  expect(markersOf(configOf(CASE), mesh)).toEqual({
    viscousWalls: ['blade', 'hub wall'],
    periodic: [['low', '0']],
    frozen: [],
    symmetry: [],
    monitored: ['blade'],
  });
  expect(markersOf(configOf(CASE.replace('RANS', 'EULER')), mesh).viscousWalls).toEqual([]);
});

test('an inlet is frozen if its profile is given point by point', () => {
  const mesh = { ...box(1, 1), tagNames: [{ dimension: 1, tag: 1, name: 'in' }] };
  const inlet = 'SOLVER= EULER\nMARKER_INLET= ( in, 300, 1e5, 1, 0, 0 )\n';
  const profile = `${inlet}SPECIFIED_INLET_PROFILE= YES\n`;
  const texts = [inlet, profile, `${profile}INLET_INTERPOLATION_FUNCTION= LINEAR_1D`];
  expect(texts.map((text) => markersOf(configOf(text), mesh).frozen)).toEqual([[], ['in'], []]);
});

test('wall functions are told from their absence', () => {
  const kinds = ['NO_WALL_FUNCTION', 'STANDARD_WALL_FUNCTION'];
  const configs = kinds.map((kind) => configOf(`MARKER_WALL_FUNCTIONS= ( my_wall_1, ${kind} )`));
  expect(configs.map(hasWallFunctions)).toEqual([false, true]);
});

const level = (residual: number, count: number) => Array<number>(count).fill(residual);

test.each([
  ['a uniform stream, whose first residual is nothing', [-18, -3, ...level(-7, 300)], false, false],
  ['a run that climbs', [-3, -3, ...level(-4, 20), 1], false, true],
  ['a run that ends in no number', [-3, -4, NaN], false, true],
  ['a restart that stalls', [-3.6, ...level(-3.5, 300)], true, false],
  ['a restart that stays worse than it began', [-3.6, ...level(-2.5, 300)], true, true],
  ['a restart that recovers', [-4.6, ...level(-3.4, 200), ...level(-3.7, 100)], true, false],
  ['a restart that has had little time', [-3.6, ...level(-2.5, 30)], true, false],
])('divergence: %s', (_, residuals, isInterpolated, expected) => {
  expect(hasBlownUp(residuals, isInterpolated)).toBe(expected);
});

test("a cycle's case keeps the user's, writes in its own folder, and takes in the mesh's angle", () => {
  const config = configOf(CASE);
  const text = config.textWith(flowChanges(config, 'NDIME= 2\nAOA_OFFSET= 0.25\n', true));
  expect(text).toContain('% Düse, with');
  expect(configOf(text).options).toMatchObject({
    ...config.options,
    AOA: '1.75',
    VOLUME_FILENAME: 'flow',
    OUTPUT_FILES: 'PARAVIEW SURFACE_CSV RESTART',
    OUTPUT_WRT_FREQ: '10 20 20',
    RESTART_SOL: 'YES',
  });
});

test('the moment is about z in 2D, and about y in 3D', () => {
  const objectives = [2, 3].map(
    (n) => adjointChanges(configOf(CASE), 'moment', n, false).OBJECTIVE_FUNCTION,
  );
  expect(objectives).toEqual(['MOMENT_Z', 'MOMENT_Y']);
});

test.each([
  ['SOLVER= EULER\nsolver= RANS', 'case.cfg, line 2: SOLVER is given twice'],
  ['SOLVER= EULER\n\nAOA 3', 'case.cfg, line 3: "AOA 3" is not KEY= value'],
  ['SOLVER= ELASTICITY', 'not ELASTICITY'],
  ['AOA= 3', 'but it is not given'],
  ['SOLVER= RANS\nTIME_DOMAIN= YES', 'takes a steady case'],
  ['SOLVER= RANS\nMULTIZONE= YES', 'takes one zone'],
  ['SOLVER= RANS\nMATH_PROBLEM= DISCRETE_ADJOINT', "give the flow's own case"],
])('%j is refused', (text, message) => {
  expect(() => refuseIfUnsupported(configOf(text))).toThrow(message);
});

test('a row of the history counts once it is ended', () => {
  const { residuals, last } = parseHistory(
    '"Inner_Iter",  "rms[P]" , "CD"\n0, -1.5, 0.3\n1, -2.5, 0.2\n2, -3',
  );
  expect([residuals, last.get('CD')]).toEqual([[-1.5, -2.5], 0.2]);
});

test('a command is split at spaces outside quotes, and nothing in it is expanded', () => {
  expect(wordsOf(`mpirun  -n 8 "/my su2"/SU2_CFD '$HOME;*'`)).toEqual([
    'mpirun',
    '-n',
    '8',
    '/my su2/SU2_CFD',
    '$HOME;*',
  ]);
  expect(() => wordsOf('"SU2_CFD')).toThrow('not closed');
});
