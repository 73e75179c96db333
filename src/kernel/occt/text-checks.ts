/** Faults in a CAD file that OpenCascade would read past, giving a wrong model with no warning. */
import { CavitasError } from '../../core/error.js';

/** A number or a reference, which a continuity may follow with no space; or a keyword. */
const BREP_TOKEN =
  /^([-+ie]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)?(C[0-3N]|G[12])?$|^(\*|p|Ve|Ed|Wi|Fa|Sh|So|CS|Co|Locations|Curve2ds|Curves|Polygon3D|PolygonOnTriangulations|Surfaces|Triangulations|TShapes)$/;

/** The STEP entities that make up a shape, as against its colours and annotations. */
const SHAPE_ENTITY =
  /^(?!.*(STYLE|ANNOTATION|DRAUGHTING|RENDERING)).*(FACE|SHELL|BREP|LOOP|EDGE|VERTEX|CURVE|PLACEMENT|LINE|CIRCLE|ELLIPSE|PLANE|VECTOR)/i;
/** A string, a comment, or an entity's number, with its type where it is being defined. */
const STEP_TOKEN = /'[^']*'|\/\*[^]*?\*\/|#(\d+)(?:\s*=[\s(]*(\w+))?/g;

/** OpenCascade reads on, with rubbish, after a token that is not the number it wanted. */
export function checkBrepTokens(text: string, name: string): void {
  const start = text.indexOf('\n', text.indexOf('CASCADE Topology'));
  const tokens = /\S+/g;
  tokens.lastIndex = start;
  for (let found = tokens.exec(text); found; found = tokens.exec(text)) {
    if (BREP_TOKEN.test(found[0])) continue;
    const token = found[0].slice(0, 40);
    throw badFile(name, text, found.index, `"${token}" is not a number`);
  }
}

/** OpenCascade can take a reference to an entity that is missing for one to its neighbour. */
export function checkStepReferences(text: string, name: string): void {
  const defined = new Set<number>();
  for (const [, number, type] of text.matchAll(STEP_TOKEN)) if (type) defined.add(Number(number));
  let owner = '';
  for (const { 1: number, 2: type, index } of text.matchAll(STEP_TOKEN)) {
    if (type) owner = type;
    else if (number && !defined.has(Number(number)) && SHAPE_ENTITY.test(owner)) {
      throw badFile(
        name,
        text,
        index,
        `${owner} refers to #${number}, which the file does not hold`,
      );
    }
  }
}

/** Records are read by their columns, so one that has been shifted gives other numbers. */
export function checkIgesRecords(text: string, name: string): void {
  const shifted = /^(?![^\n]{72}[SGDPT][ \d]{7}$).+/m.exec(text);
  if (!shifted) return;
  throw badFile(
    name,
    text,
    shifted.index,
    'the record does not have its section letter in column 73 and its number up to column 80',
  );
}

function badFile(name: string, text: string, index: number, cause: string): CavitasError {
  const line = text.slice(0, index).split('\n').length;
  return new CavitasError('bad-file', `${name}, line ${line}: ${cause}.`);
}
