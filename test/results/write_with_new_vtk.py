"""Writes VTKHDF and multiblock files of the unit cube, with rho = 1 + 2x - 3y + 5z + t, into the folder given."""
import sys

from vtkmodules.util.vtkAlgorithm import VTKPythonAlgorithmBase
from vtkmodules.vtkCommonCore import vtkDoubleArray
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkImageData, vtkMultiBlockDataSet, vtkPartitionedDataSet
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkFiltersCore import vtkAppendFilter, vtkPointDataToCellData
from vtkmodules.vtkFiltersGeneral import vtkImageDataToPointSet
from vtkmodules.vtkIOHDF import vtkHDFWriter
from vtkmodules.vtkIOXML import vtkXMLMultiBlockDataWriter


def through(algorithm, data):
    algorithm.SetInputData(data)
    algorithm.Update()
    return algorithm.GetOutput()


def image(time, first=1, last=5):
    grid = vtkImageData()
    grid.SetExtent(first, last, 0, 2, 0, 3)
    grid.SetOrigin(-0.25, 0, 0)
    grid.SetSpacing(0.25, 0.5, 1 / 3)
    rho, u = vtkDoubleArray(), vtkDoubleArray()
    u.SetNumberOfComponents(3)
    for point in range(grid.GetNumberOfPoints()):
        x, y, z = grid.GetPoint(point)
        rho.InsertNextValue(1 + 2 * x - 3 * y + 5 * z + time)
        u.InsertNextTuple3(x, y, z)
    for name, array in (("rho", rho), ("u", u)):
        array.SetName(name)
        grid.GetPointData().AddArray(array)
    return through(vtkPointDataToCellData(), grid)


def halves(holder, time, convert=lambda grid: through(vtkAppendFilter(), grid)):
    for index, ends in enumerate([(1, 2), (2, 5)]):
        (holder.SetBlock if hasattr(holder, "SetBlock") else holder.SetPartition)(index, convert(image(time, *ends)))
    return holder


class Transient(VTKPythonAlgorithmBase):
    def __init__(self, make):
        self.make = make
        super().__init__(0, None, 1, make(0).GetClassName())

    def RequestInformation(self, request, inputs, outputs):
        information = outputs.GetInformationObject(0)
        information.Set(Pipeline.TIME_STEPS(), [0, 0.5], 2)
        information.Set(Pipeline.TIME_RANGE(), [0, 0.5], 2)
        if isinstance(self.make(0), vtkImageData):
            information.Set(Pipeline.WHOLE_EXTENT(), self.make(0).GetExtent(), 6)
        return 1

    def RequestData(self, request, inputs, outputs):
        information = outputs.GetInformationObject(0)
        vtkDataObject.GetData(information).ShallowCopy(self.make(information.Get(Pipeline.UPDATE_TIME_STEP())))
        return 1


def write(writer, name, source):
    writer.SetFileName(f"{sys.argv[1]}/{name}")
    if isinstance(source, Transient):
        writer.SetInputConnection(source.GetOutputPort())
    else:
        writer.SetInputData(source)
    writer.Write()


write(vtkHDFWriter(), "transient-image.vtkhdf", Transient(image))
write(vtkHDFWriter(), "transient-parts.vtkhdf", Transient(lambda time: halves(vtkPartitionedDataSet(), time)))
write(vtkHDFWriter(), "transient-blocks.vtkhdf", Transient(lambda time: halves(vtkMultiBlockDataSet(), time)))
write(vtkHDFWriter(), "structured.vtkhdf", through(vtkImageDataToPointSet(), image(0)))
write(vtkXMLMultiBlockDataWriter(), "images.vtm", halves(vtkMultiBlockDataSet(), 0, lambda grid: grid))
