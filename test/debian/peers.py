"""What meshio and VTK make of a file. Usage: peers.py FUNCTION JSON_ARGUMENTS"""

import json
import sys

TAG_ARRAYS = ["tag", "gmsh:physical", "medit:ref", "su2:tag", "ugrid:ref"]


def as_rows(values):
    return values.reshape(len(values), -1).tolist()


def meshio_read(path):
    import meshio

    mesh = meshio.read(path)
    on_cells = {
        name: [row for part in parts for row in as_rows(part)]
        for name, parts in mesh.cell_data.items()
    }
    return {
        "points": mesh.points.tolist(),
        "elements": [row for block in mesh.cells for row in block.data.tolist()],
        "tags": next((on_cells[name] for name in TAG_ARRAYS if name in on_cells), None),
        "nodes": {name: as_rows(values) for name, values in mesh.point_data.items()},
        "cells": on_cells,
        "names": {name: list(map(int, pair)) for name, pair in mesh.field_data.items()},
    }


def meshio_rewrite(source, target, options, has_tags=True):
    """meshio's UGRID writer fails on any tags."""
    import meshio

    mesh = meshio.read(source)
    if not has_tags:
        mesh.cell_data = {}
    mesh.write(target, **options)


def vtk_open(path):
    from vtkmodules import vtkIOGeometry, vtkIOLegacy, vtkIOXML

    reader = {
        "vtu": vtkIOXML.vtkXMLUnstructuredGridReader,
        "pvtu": vtkIOXML.vtkXMLPUnstructuredGridReader,
        "vtk": vtkIOLegacy.vtkUnstructuredGridReader,
        "stl": vtkIOGeometry.vtkSTLReader,
        "obj": vtkIOGeometry.vtkOBJReader,
    }[path.rsplit(".")[-1]]()
    errors = []
    reader.AddObserver("ErrorEvent", lambda *_: errors.append(path))
    reader.SetFileName(path)
    reader.Update()
    if errors:
        sys.exit(f"VTK cannot read {path}")
    return reader.GetOutput()


def vtk_arrays(data):
    arrays = map(data.GetArray, range(data.GetNumberOfArrays()))
    return {
        array.GetName(): [array.GetTuple(k) for k in range(array.GetNumberOfTuples())]
        for array in arrays
    }


def vtk_read(path):
    grid = vtk_open(path)
    cells = map(grid.GetCell, range(grid.GetNumberOfCells()))
    on_cells = vtk_arrays(grid.GetCellData())
    return {
        "points": [grid.GetPoint(k) for k in range(grid.GetNumberOfPoints())],
        "elements": [list(map(cell.GetPointId, range(cell.GetNumberOfPoints()))) for cell in cells],
        "tags": on_cells.get("tag"),
        "nodes": vtk_arrays(grid.GetPointData()),
        "cells": on_cells,
        "names": {
            name: [row[0] for row in rows] for name, rows in vtk_arrays(grid.GetFieldData()).items()
        },
    }


def vtk_rewrite(source, target, calls):
    """`calls` are the writer's methods, each with its arguments."""
    from vtkmodules import vtkIOLegacy, vtkIOXML

    is_xml = target.endswith(".vtu")
    writer = vtkIOXML.vtkXMLUnstructuredGridWriter() if is_xml else vtkIOLegacy.vtkUnstructuredGridWriter()
    writer.SetInputData(vtk_open(source))
    writer.SetFileName(target)
    for method, arguments in calls.items():
        getattr(writer, method)(*arguments)
    if not writer.Write():
        sys.exit(f"VTK cannot write {target}")


def vtk_evaluate(path, places):
    """Where VTK's own shape functions put some parametric places of the first cell."""
    from vtkmodules.vtkCommonCore import reference

    grid = vtk_open(path)
    cell = grid.GetCell(0)
    points = [[0.0] * 3 for _ in places]
    for place, point in zip(places, points):
        cell.EvaluateLocation(reference(0), place, point, [0.0] * cell.GetNumberOfPoints())
    return points


def vtk_volume(path):
    """The first cell's signed volume, and whether this VTK has the current order of wedges."""
    from vtkmodules.vtkCommonCore import vtkVersion
    from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter

    sizes = vtkCellSizeFilter()
    sizes.SetInputData(vtk_open(path))
    sizes.Update()
    version = (vtkVersion.GetVTKMajorVersion(), vtkVersion.GetVTKMinorVersion())
    volume = sizes.GetOutput().GetCellData().GetArray("Volume").GetValue(0)
    return {"volume": round(volume, 12), "isCurrent": version >= (9, 7)}


print("\n" + json.dumps(globals()[sys.argv[1]](*json.loads(sys.argv[2]))))
