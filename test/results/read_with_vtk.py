"""Prints, as JSON, what VTK finds in each of the .vtu or .pvtu files given."""
import json
import sys

from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader


def values(data):
    arrays = (data.GetAbstractArray(i) for i in range(data.GetNumberOfArrays()))
    return {array.GetName(): [array.GetValue(k) for k in range(array.GetNumberOfValues())] for array in arrays}


def describe(path):
    reader = vtkXMLPUnstructuredGridReader() if path.endswith(".pvtu") else vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    sizes = vtkCellSizeFilter()
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    return {"cell": values(sizes.GetOutput().GetCellData()), "field": values(reader.GetOutput().GetFieldData())}


print(json.dumps([describe(path) for path in sys.argv[1:]]))
