"""Has VTK and NumPy write one linear flow in every form that Poise reads, into the folder given."""
import os
import sys

import numpy as np
import vtk
from vtk.util.numpy_support import numpy_to_vtk

os.chdir(sys.argv[1])


def density(x, y, z):
    return 1 + 2 * x - 3 * y + 5 * z


def filtered(stage, *inputs):
    for data in inputs:
        stage.AddInputDataObject(data)
    stage.Update()
    return stage.GetOutput()


def named(name, values):
    array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
    array.SetName(name)
    return array


def with_flow(grid, where):
    places = filtered(vtk.vtkCellCenters(), grid) if where == "cell" else grid
    points = np.array([places.GetPoint(i) for i in range(places.GetNumberOfPoints())])
    data = grid.GetCellData() if where == "cell" else grid.GetPointData()
    data.SetScalars(named("mass density", density(*points.T)))
    data.SetVectors(named("velocity", points.astype(np.float32)))
    data.AddArray(named("rank", np.full(len(points), -7, np.int64)))
    # Both of these leave metadata in the file.
    data.GetVectors().GetRange(-1)
    data.GetVectors().SetComponentName(1, "north")
    remark = vtk.vtkStringArray()
    remark.SetName("remark")
    remark.InsertNextValue("a long remark " * 9)
    grid.GetFieldData().AddArray(remark)
    grid.GetFieldData().AddArray(named("TimeValue", np.array([2.5])))
    return grid


def image(extent=(2, 10, -4, 0, 0, 4)):
    grid = vtk.vtkImageData()
    grid.SetExtent(*extent)
    grid.SetOrigin(-0.25, 1, 0)
    grid.SetSpacing(0.125, 0.25, 0.25)
    return grid


def rectilinear():
    grid = vtk.vtkRectilinearGrid()
    grid.SetDimensions(5, 1, 3)
    grid.SetXCoordinates(named("x", np.array([0, 0.125, 0.25, 0.5, 1])))
    grid.SetYCoordinates(named("y", np.array([0.5])))
    grid.SetZCoordinates(named("z", np.array([0, 0.25, 1])))
    return grid


def unjoined():
    shrink = vtk.vtkShrinkFilter()
    shrink.SetShrinkFactor(1)
    return filtered(shrink, image())


GRIDS = {
    "image": (image, vtk.vtkXMLImageDataWriter),
    "slab": (lambda: image((2, 10, -4, 0, 0, 0)), vtk.vtkXMLImageDataWriter),
    "rectilinear": (rectilinear, vtk.vtkXMLRectilinearGridWriter),
    "curvilinear": (lambda: filtered(vtk.vtkImageDataToPointSet(), image()), vtk.vtkXMLStructuredGridWriter),
    "voxels": (lambda: filtered(vtk.vtkAppendFilter(), image()), vtk.vtkXMLUnstructuredGridWriter),
    "pixels": (lambda: filtered(vtk.vtkAppendFilter(), rectilinear()), vtk.vtkXMLUnstructuredGridWriter),
    "tets": (lambda: filtered(vtk.vtkDataSetTriangleFilter(), image()), vtk.vtkXMLUnstructuredGridWriter),
    "unjoined": (unjoined, vtk.vtkXMLUnstructuredGridWriter),
}
MODES = {"ascii": (0, 0), "base64": (1, 1), "appended": (2, 1), "raw": (2, 0)}


def write(writer, grid, name):
    writer.SetInputData(grid)
    writer.SetFileName(name)
    assert writer.Write()


for kind, (make, Writer) in GRIDS.items():
    for where in ("cell", "point"):
        grid = with_flow(make(), where)
        for mode, (data_mode, encode) in MODES.items():
            for packing in ("plain", "zlib", "lz4", "big"):
                writer = Writer()
                writer.SetDataMode(data_mode)
                writer.SetEncodeAppendedData(encode)
                writer.SetCompressorType({"plain": 0, "lz4": 2}.get(packing, 1))
                writer.SetBlockSize(256)
                if packing == "big":
                    writer.SetByteOrderToBigEndian()
                    writer.SetHeaderTypeToUInt64()
                write(writer, grid, f"{kind}-{where}-{mode}-{packing}.{writer.GetDefaultFileExtension()}")
        for file_type in (1, 2):
            for version in (42, 51):
                writer = vtk.vtkDataSetWriter()
                writer.SetFileType(file_type)
                if grid.IsA("vtkUnstructuredGrid"):
                    writer = vtk.vtkUnstructuredGridWriter()
                    writer.SetFileType(file_type)
                    writer.SetFileVersion(version)
                write(writer, grid, f"{kind}-{where}-legacy-{file_type}-{version}.vtk")

# Files of two pieces: the halves of the cube, each written alone, with the <Piece> of one put into the other.
for extension, Writer in (("vti", vtk.vtkXMLImageDataWriter), ("vtu", vtk.vtkXMLUnstructuredGridWriter)):
    texts = []
    for half in (image((2, 10, -4, -2, 0, 4)), image((2, 10, -2, 0, 0, 4))):
        writer = Writer()
        writer.SetDataModeToBinary()
        write(writer, with_flow(half if extension == "vti" else filtered(vtk.vtkAppendFilter(), half), "cell"), "half")
        texts.append(open("half").read())
    os.remove("half")
    second = texts[1][texts[1].index("<Piece") : texts[1].index("</Piece>")]
    whole = texts[0].replace("</Piece>", f"</Piece>{second}</Piece>").replace('WholeExtent="2 10 -4 -2', 'WholeExtent="2 10 -4 0')
    open(f"pieces-cell.{extension}", "w").write(whole)

rho = density(*np.meshgrid(*((np.arange(n) + 0.5) / n for n in (8, 4, 2)), indexing="ij"))
np.save("c-order.npy", rho)
np.save("fortran-order.npy", np.asfortranarray(rho))
np.save("big-single.npy", rho.astype(">f4"))
np.save("reversed.npy", np.ascontiguousarray(rho.T))
