"""What the scripts that ask pycrate share."""

import importlib.util
import io
import tempfile
from contextlib import redirect_stdout
from pathlib import Path
from types import ModuleType

from pycrate_asn1c.asnproc import GLOBAL, PycrateGenerator, compile_text, generate_modules
from pycrate_asn1rt.asnobj import ASN1Obj

ASN1Obj._SILENT = True


def pycrate_module(text: str) -> ModuleType:
    """Compiles ASN.1 to Python, and imports that. Each ASN.1 module is a class in it."""
    GLOBAL.clear()
    with tempfile.TemporaryDirectory() as directory, redirect_stdout(io.StringIO()):
        compile_text(text)
        path = Path(directory, "compiled.py")
        generate_modules(PycrateGenerator, str(path))
        spec = importlib.util.spec_from_file_location("compiled", path)
        assert spec and spec.loader
        module = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(module)
    return module
