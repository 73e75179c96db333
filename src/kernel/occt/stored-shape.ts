import { enumValue, type Occt } from './instance.js';
import { SCRATCH } from './session.js';
import type { OcctShape } from './topology.js';

const SHAPE_FILE = `${SCRATCH}/shape`;

export function storeShape(oc: Occt, shape: OcctShape): Uint8Array {
  const version = enumValue(oc.BinTools_FormatVersion.BinTools_FormatVersion_CURRENT);
  oc.BinTools.Write_4(shape, SHAPE_FILE, false, false, version, new oc.Message_ProgressRange_1());
  return oc.FS.readFile(SHAPE_FILE) as Uint8Array;
}

/** A fresh copy, which shares nothing with any other. */
export function restoreShape(oc: Occt, stored: Uint8Array): OcctShape {
  const shape = new oc.TopoDS_Shape();
  oc.FS.writeFile(SHAPE_FILE, stored);
  oc.BinTools.Read_2(shape, SHAPE_FILE, new oc.Message_ProgressRange_1());
  return shape;
}
