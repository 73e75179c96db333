import { enumValue } from '../../src/kernel/occt/instance.js';
import { SCRATCH, withOcct } from '../../src/kernel/occt/session.js';
import { Modeller } from './modeller.js';

/**
 * A STEP assembly in mm, as text: a "plate" of 10 x 10 x 1, and a "pair" of pins placed twice, which
 * makes four pins of radius 1 and height 2. The plate's first face is named "inlet".
 */
export function assemblyStep(): Promise<string> {
  return withOcct({ name: 'An assembly', doing: 'building it', code: 'invalid-geometry' }, (oc) => {
    const make = new Modeller(oc);
    const document = new oc.TDocStd_Document(new oc.TCollection_ExtendedString_1());
    const tool = oc.XCAFDoc_DocumentTool.ShapeTool(document.Main()).get();
    const named = (label: ReturnType<typeof tool.NewShape>, name: string) => {
      oc.TDataStd_Name.Set_1(label, new oc.TCollection_ExtendedString_2(name, true));
      return label;
    };
    const at = (x: number, y: number, z: number, degrees = 0) =>
      make.placed(make.group(), [x, y, z], degrees).Location_1();
    const plate = named(tool.AddShape(make.box([10, 10, 1]), false, false), 'plate');
    const pin = named(tool.AddShape(make.cylinder(1, 2), false, false), 'pin');
    const pair = named(tool.NewShape(), 'pair');
    tool.AddComponent_1(pair, pin, at(0, 0, 0));
    tool.AddComponent_1(pair, pin, at(3, 0, 0));
    const whole = named(tool.NewShape(), 'whole');
    tool.AddComponent_1(whole, plate, at(0, 0, 0));
    tool.AddComponent_1(whole, pair, at(2, 2, 1));
    tool.AddComponent_1(whole, pair, at(8, 5, 1, 90));
    tool.UpdateAssemblies();

    const writer = new oc.STEPCAFControl_Writer_1();
    const asItIs = enumValue(oc.STEPControl_StepModelType.STEPControl_AsIs);
    writer.Transfer_1(
      new oc.Handle_TDocStd_Document_2(document),
      asItIs,
      null as never,
      new oc.Message_ProgressRange_1(),
    );
    writer.Write(`${SCRATCH}/assembly`);
    const text = oc.FS.readFile(`${SCRATCH}/assembly`, { encoding: 'utf8' }) as string;
    return text.replace("ADVANCED_FACE(''", "ADVANCED_FACE('inlet'");
  });
}
