"""VTK's files, in and out. It imports nothing of helmflash, because the command holds its text and runs it alone."""

import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

try:
    import numpy as np
    from numpy.typing import NDArray
    from vtkmodules import vtkCommonCore, vtkIOLegacy, vtkIOXML
    from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
except ImportError as error:
    if __name__ == "__main__":
        sys.exit(4)
    raise ImportError("a mesh needs VTK: pip install 'helmflash[vtk]'") from error

PLACES = ("point", "cell")
ENDINGS = {
    "vtkUnstructuredGrid": ".vtu",
    "vtkPolyData": ".vtp",
    "vtkStructuredGrid": ".vts",
    "vtkRectilinearGrid": ".vtr",
    "vtkImageData": ".vti",
}


def _ending(path: str) -> str:
    return os.path.splitext(path)[1].lower()


@contextmanager
def _complaints(kind: type[Exception], what: str) -> Iterator[None]:
    """VTK only prints its errors, and goes on with what it has."""
    before, window = vtkCommonCore.vtkOutputWindow.GetInstance(), vtkCommonCore.vtkStringOutputWindow()
    verbosity = vtkCommonCore.vtkLogger.GetCurrentVerbosityCutoff()
    vtkCommonCore.vtkOutputWindow.SetInstance(window)
    vtkCommonCore.vtkLogger.SetStderrVerbosity(vtkCommonCore.vtkLogger.VERBOSITY_OFF)
    try:
        yield
    finally:
        vtkCommonCore.vtkOutputWindow.SetInstance(before)
        vtkCommonCore.vtkLogger.SetStderrVerbosity(verbosity)
    said = window.GetOutput()
    said = said.decode(errors="replace") if isinstance(said, bytes) else said
    if "error" in said.lower():
        raise kind(f"{what}: {said.splitlines()[1].split('): ')[-1][:200]}")


class Mesh:
    """One of VTK's datasets, with point data and cell data."""

    def __init__(self, path: str) -> None:
        if _ending(path) in (".vtm", ".pvd"):
            raise ValueError(f"{path}: only lists other files; give one of those, such as its internal.vtu")
        with open(path, "rb"):
            pass
        reader: Any = vtkIOXML.vtkXMLGenericDataObjectReader()
        if _ending(path) == ".vtk":
            reader = vtkIOLegacy.vtkDataSetReader()
            for kind in ("Scalars", "Vectors", "Normals", "Tensors", "ColorScalars", "TCoords", "Fields"):
                getattr(reader, f"ReadAll{kind}On")()
        reader.SetFileName(path)
        with _complaints(ValueError, f"{path}: VTK cannot read it"):
            reader.Update()
        self._data: Any = reader.GetOutputDataObject(0)
        if self._data is None or not self._data.IsA("vtkDataSet"):
            raise ValueError(f"{path}: VTK finds no mesh in it")

    def _at(self, place: str) -> Any:
        return self._data.GetPointData() if place == "point" else self._data.GetCellData()

    def arrays(self, place: str) -> dict[str, NDArray[Any]]:
        """The numbers there by heading, with a vector's components named as ParaView names them."""
        count = self._data.GetNumberOfPoints() if place == "point" else self._data.GetNumberOfCells()
        found = {}
        for index in range(self._at(place).GetNumberOfArrays()):
            array = self._at(place).GetArray(index)
            if array is None or not array.GetName() or array.IsA("vtkBitArray") or array.GetNumberOfTuples() != count:
                continue
            values, name = vtk_to_numpy(array), array.GetName()
            name = name.decode(errors="replace") if isinstance(name, bytes) else name
            unit = array.GetInformation().Get(array.UNITS_LABEL())
            if values.ndim == 1:
                found[f"{name} [{unit}]" if unit and "[" not in name else name] = values
            else:
                found |= {f"{name}:{k}": values[:, k] for k in range(values.shape[1])}
        return found

    def points(self) -> dict[str, NDArray[Any]]:
        """Their coordinates, where the mesh lists them."""
        if not self._data.IsA("vtkPointSet") or self._data.GetPoints() is None:
            return {}
        return {f"Points:{k}": values for k, values in enumerate(vtk_to_numpy(self._data.GetPoints().GetData()).T)}

    def add(self, place: str, arrays: Mapping[str, NDArray[Any]]) -> list[str]:
        """Returns a note for each name that was taken."""
        notes = []
        for wanted, values in arrays.items():
            name = wanted
            while self._at(place).HasArray(name):
                name += "_helmflash"
            if name != wanted:
                notes.append(f"the {place} data has its own '{wanted}', so ours is '{name}'")
            array = numpy_to_vtk(np.ascontiguousarray(values), deep=True)
            array.SetName(name)
            self._at(place).AddArray(array)
        return notes

    def check_target(self, target: str) -> None:
        """Raises ValueError unless a file of that ending can hold this mesh."""
        own = next((ending for kind, ending in ENDINGS.items() if self._data.IsA(kind)), ".vtk")
        if _ending(target) not in (own, ".vtk"):
            raise ValueError(f"{target}: this mesh is a {self._data.GetClassName()}; end the name in {own} or .vtk")

    def write(self, target: str, temporary: str) -> None:
        """To `temporary`, in the format of `target`."""
        writer: Any = vtkIOXML.vtkXMLDataSetWriter()
        if _ending(target) == ".vtk":
            writer = vtkIOLegacy.vtkDataSetWriter()
            writer.SetFileTypeToBinary()
        else:
            # Valid XML, which other readers than VTK's need, and sizes that may pass 4 GB.
            writer.SetDataModeToBinary()
            writer.SetHeaderTypeToUInt64()
        writer.SetInputData(self._data)
        writer.SetFileName(temporary)
        with _complaints(OSError, f"{target}: cannot write"):
            written = writer.Write()
        if not written or writer.GetErrorCode():
            raise OSError(f"{target}: cannot write")


def _take(path: str, folder: str, target: str) -> None:
    mesh = Mesh(path)
    if target:
        mesh.check_target(target)
    for place in PLACES:
        if arrays := mesh.arrays(place):
            arrays = (mesh.points() if place == "point" and not target else {}) | arrays
            records = np.empty(len(next(iter(arrays.values()))), [(name, a.dtype) for name, a in arrays.items()])
            for name, values in arrays.items():
                records[name] = values
            with open(f"{folder}/{place}.npy", "wb") as file:
                np.lib.format.write_array(file, records, version=(3, 0))


def _put(path: str, folder: str, target: str, temporary: str, statuses: str, phases: str) -> None:
    mesh = Mesh(path)
    words = {"status": statuses.split(), "phase": phases.split()}
    for place in PLACES:
        if not os.path.exists(results := f"{folder}/{place}-results.npy"):
            continue
        records = np.load(results)
        # The first two are inputs, and so is Y.
        arrays = {name: records[name] for name in records.dtype.names[2:] if name != "Y"}
        for name in words.keys() & arrays.keys():
            codes = np.select([records[name] == word.encode() for word in words[name]], range(len(words[name])), 255)
            arrays[name] = codes.astype(np.uint8)
        for note in mesh.add(place, arrays):
            print(f"helmflash: {path}: {note}", file=sys.stderr)
    mesh.write(target, temporary)


if __name__ == "__main__":
    try:
        _take(*sys.argv[2:]) if sys.argv[1] == "take" else _put(*sys.argv[2:])
    except (ValueError, OSError, MemoryError) as refusal:
        is_ours = isinstance(refusal, OSError) and refusal.filename == sys.argv[2]
        print(f"{sys.argv[2]}: cannot open: {refusal.args[1]}" if is_ours else refusal, end="")
        sys.exit(2 if is_ours or isinstance(refusal, ValueError) else 1)
