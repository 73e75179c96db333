import type { XSControl_Reader } from 'opencascade.js/dist/opencascade.full.js';
import { addressOf, asciiText, type Occt } from './instance.js';
import { usesOf, type OcctShape } from './topology.js';

/**
 * The names of a STEP file's faces and solids, once it is transferred. OpenCascade's own switch for
 * this crashes on ordinary files.
 */
export function stepNames(
  oc: Occt,
  reader: XSControl_Reader,
): (shape: OcctShape) => string | undefined {
  const namedKinds = [
    oc.StepShape_AdvancedFace,
    oc.StepShape_FaceSurface,
    oc.StepShape_ManifoldSolidBrep,
    oc.StepShape_BrepWithVoids,
  ];
  const ShapeBinder = oc.TransferBRep_ShapeBinder;
  // Every placed copy of a shape has the same one of these.
  const identityOf = (shape: OcctShape): number => addressOf(shape.TShape_1().get());
  const names = new Map<number, string>();
  const transfer = reader.WS().get().MapReader().get();
  for (let i = 1, count = transfer.NbMapped(); i <= count; i++) {
    const item = transfer.Mapped(i).get();
    if (!namedKinds.some((kind) => item instanceof kind)) continue;
    const name = (item as InstanceType<(typeof namedKinds)[number]>).Name();
    const binder = transfer.MapItem(i).get();
    if (name.IsNull() || !(binder instanceof ShapeBinder) || binder.Result().IsNull()) continue;
    const text = decodeStepString(asciiText(oc, name.get().String()));
    // Reading may have split a face into several.
    const kind = item instanceof oc.StepShape_FaceSurface ? 'FACE' : 'SOLID';
    for (const shape of usesOf(oc, binder.Result(), kind)) names.set(identityOf(shape), text);
  }
  return (shape) => names.get(identityOf(shape));
}

/** Undoes the escapes of ISO 10303-21, section 6.4.3, that stand for characters beyond ASCII. */
function decodeStepString(text: string): string {
  const fromHex = (digits: string, width: number): string => {
    const codes = digits.match(new RegExp(`.{${width}}`, 'g')) ?? [];
    return String.fromCodePoint(...codes.map((code) => Math.min(parseInt(code, 16), 0x10ffff)));
  };
  return text.replace(
    /\\X([24])\\([\dA-F]+)\\X0\\|\\X\\([\dA-F]{2})|\\S\\(.)|\\\\/gi,
    (_, bytes?: string, digits?: string, byte?: string, shifted?: string) => {
      if (bytes && digits) return fromHex(digits, 2 * Number(bytes));
      if (byte) return fromHex(byte, 2);
      return shifted ? String.fromCharCode(shifted.charCodeAt(0) + 128) : '\\';
    },
  );
}
