"""What a model's files declare: particles, parameters, vertices and the rest, as plain records."""

from __future__ import annotations

import ast
import re
from collections import defaultdict
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

from ..errors import InputError, excerpt
from .files import REQUIRED, ModelFiles
from .syntax import ModelError, Parsed, Place, code_only, parse, reading, statements

T = TypeVar("T")

MAX_JOINED = 2**22  # characters or items, since joining can double a text with each line

# The constructors of the format, with their positional arguments.
CONSTRUCTORS = {
    "Particle": "pdg_code name antiname spin color mass width texname antitexname charge",
    "Parameter": "name nature type value texname lhablock lhacode",
    "Vertex": "name particles color lorentz couplings",
    "Coupling": "name value order",
    "Lorentz": "name spins structure",
    "Function": "name arguments expression",
    "CouplingOrder": "name expansion_order hierarchy",
    "Propagator": "name numerator denominator",
    "FormFactor": "name type value",
}
_OPTIONAL = ("function_library.py", "coupling_orders.py", "propagators.py", "form_factors.py")
_CONSTRUCTS = re.compile(rf"\b({'|'.join(CONSTRUCTORS)})\s*\(")
_MUTATORS = ("pop", "popitem", "remove", "append", "extend", "insert", "update", "clear", "set", "anti")
_SYMBOLS = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Pow: "**",
    ast.USub: "-",
    ast.UAdd: "+",
}


class Numeral(str):
    """Arithmetic that a file wrote outside quotes, such as 2/3, kept as text so that it stays exact."""


class Unreadable(NamedTuple):
    """Stands for a value until something needs it."""

    reason: str


@dataclass(eq=False)
class Record:
    """One constructor call."""

    kind: str
    fields: dict[str, Any]
    place: Place

    @property
    def name(self) -> str:
        """The name that the model gives it."""
        return self.place.name

    def get(self, field: str, expected: type[T], default: T | None = None) -> T:
        """A field of this type. Without a default it is required."""
        value = self.fields.get(field)
        value = default if value is None else value
        if isinstance(value, Unreadable):
            raise self.error(f"its {field} cannot be read: {value.reason}")
        if not isinstance(value, expected):
            raise self.error(f"its {field} is {'missing' if value is None else 'not of the usual form'}")
        return value

    def text(self, field: str) -> str:
        """A field that holds an expression, in quotes or not."""
        value = self.fields.get(field)
        return str(int(value)) if isinstance(value, int) else self.get(field, str)

    def error(self, reason: str) -> ModelError:
        """A refusal that names this record's file, line and name."""
        return ModelError(f"{self.place}: {reason}")


class _Module(NamedTuple):
    names: dict[str, Any]


class Declarations:
    """The records of all files, by constructor, in the order of their definition."""

    def __init__(self, files: ModelFiles) -> None:
        self.files = files
        self.records: dict[str, list[Record]] = defaultdict(list)
        self.skipped: list[Place] = []  # code that touches nothing of the model
        self.modules: dict[str, _Module] = {}
        start = files.text("__init__.py") if "__init__.py" in files else ""
        imported = [f"{word}.py" for word in re.findall(r"\w+", code_only(start))]
        extra = [name for name in imported if name in files and _CONSTRUCTS.search(files.text(name))]
        for name in (*REQUIRED, *_OPTIONAL, *extra):
            self.module(name)

    def module(self, file: str) -> _Module | Unreadable:
        """The names that a file defines. It is read once."""
        if file not in self.files:
            return Unreadable(f"{file} is missing, or holds no tree-level physics")
        if file not in self.modules:
            self.modules[file] = _Module({})
            reader = _FileReader(self, self.modules[file].names)
            for line, source in statements(self.files.text(file), file):
                reader.read(source, Place(file, line))
        return self.modules[file]


class _FileReader:
    def __init__(self, model: Declarations, names: dict[str, Any]) -> None:
        self._model, self._names = model, names

    def read(self, source: str, place: Place) -> None:
        self._place = place
        with reading(place):
            try:
                self._parsed: Parsed = parse(source)
                self._block(self._parsed.body)
            except ModelError:
                raise
            except InputError as error:
                self._skip(code_only(source), place, str(error))

    def _skip(self, code: str, place: Place, reason: str) -> None:
        """Pass over a statement, unless it could add to the model or change it."""
        words = set(re.findall(r"\w+", code))
        known = any(isinstance(self._names.get(word), (Record, _Module, list, dict)) for word in words)
        if known or _CONSTRUCTS.search(code) or any(word.startswith("all_") for word in words):
            raise InputError(f"{reason}, and it may change the model; write plain declarations in its place")
        for name in re.findall(r"(\w+)\s*[-+*/]?=(?!=)", code):
            self._names[name] = Unreadable(f"{name} is set by code at {place}")
        self._model.skipped.append(place)

    def _block(self, body: list[ast.stmt]) -> None:
        for statement in body:
            match statement:
                case ast.Assign(targets, value):
                    result = self._lazy(value)
                    for target in targets:
                        self._assign(target, result)
                case ast.AugAssign(target, operator, value):
                    self._assign(target, self._lazy(ast.BinOp(target, operator, value)))
                case ast.Import(aliases) | ast.ImportFrom(None, aliases):
                    for alias in aliases:
                        self._names[alias.asname or alias.name] = self._model.module(f"{alias.name}.py")
                case ast.ImportFrom(str(source), aliases):
                    self._import_from(source, aliases)
                case ast.Try(tried, _, otherwise, always):
                    self._block(tried + otherwise + always)
                case ast.If(ast.Compare(ast.Name("__name__"))) | ast.Pass():
                    pass
                case ast.If(test, then, otherwise) if isinstance(chosen := self._lazy(test), int):
                    self._block(then if chosen else otherwise)
                case ast.FunctionDef(name) | ast.ClassDef(name):
                    if any(map(self._may_change_model, ast.walk(statement))):
                        raise InputError(f"{name} is code, which is never run")
                    self._names[name] = Unreadable(f"{name} is Python code, at {self._place}")
                case ast.Expr(ast.Call(ast.Name("print"))):
                    pass
                case ast.Expr(value):
                    self._value(value)
                case _:
                    raise InputError("this statement is code, which is never run")

    def _import_from(self, source: str, aliases: list[ast.alias]) -> None:
        module = self._model.module(f"{source.rpartition('.')[2]}.py")
        names = module.names if isinstance(module, _Module) else {}
        for alias in aliases:
            if alias.name == "*":
                self._names.update(names)
            elif alias.name in names:
                self._names[alias.asname or alias.name] = names[alias.name]

    def _assign(self, target: ast.expr, value: Any) -> None:
        match target:
            case ast.Name(name) if not name.startswith("all_"):
                self._names[name] = value
            case ast.Attribute(_, "counterterm" | "loop_particles"):
                pass
            case ast.Attribute(owner, field) if isinstance(record := self._value(owner), Record):
                record.fields[field] = value
            case ast.Subscript(owner, key) if isinstance(table := self._value(owner), dict):
                table[self._key(key)] = value
            case _:
                raise InputError("this assignment cannot be followed")

    def _lazy(self, node: ast.expr) -> Any:
        try:
            return self._value(node)
        except InputError as error:
            if any(self._may_change_model(inner) for inner in ast.walk(node)):
                raise
            return Unreadable(str(error))

    def _may_change_model(self, node: ast.AST) -> bool:
        match node:
            case ast.Name(name):
                return name in CONSTRUCTORS or name.startswith("all_")
            case ast.Attribute(_, name):
                return name in CONSTRUCTORS or name in _MUTATORS
        return False

    def _key(self, node: ast.expr | None) -> Any:
        key = self._value(node)
        if not all(isinstance(part, (int, str)) for part in (key if isinstance(key, list) else [key])):
            raise InputError("a key is neither a whole number nor a name")
        return tuple(key) if isinstance(key, list) else key

    def _value(self, node: ast.expr | None) -> Any:
        match node:
            case ast.Constant(value):
                return Numeral(self._parsed.literal(node)) if isinstance(value, (float, complex)) else value
            case ast.List(items) | ast.Tuple(items):
                return [self._value(item) for item in items]
            case ast.Dict(keys, values):
                return {self._key(k): self._lazy(v) for k, v in zip(keys, values)}
            case ast.Name(name):
                return _known(self._names.get(name, Unreadable(f"{name} is not defined")))
            case ast.Attribute(ast.Name("cmath" | "math"), name):
                return Numeral(f"cmath.{name}")
            case ast.Attribute(owner, name) if isinstance(source := self._value(owner), (Record, _Module)):
                members = source.fields if isinstance(source, Record) else source.names
                return _known(members.get(name, Unreadable(f"{ast.unparse(node)} is not defined")))
            case ast.UnaryOp(operator, operand) if type(operator) in _SYMBOLS:
                value, sign = self._value(operand), _SYMBOLS[type(operator)]
                return int(f"{sign}1") * value if isinstance(value, int) else _numeral(f"{sign}{{}}", value)
            case ast.BinOp(left, operator, right) if type(operator) in _SYMBOLS:
                return _joined(self._value(left), _SYMBOLS[type(operator)], self._value(right))
            case ast.Call(ast.Name(kind) | ast.Attribute(_, kind)) if kind in CONSTRUCTORS:
                return self._construct(kind, node)
            case ast.Call(ast.Attribute(owner, "anti")) if isinstance(particle := self._value(owner), Record):
                return self._register("Particle", conjugate_fields(particle), node)
            case ast.Call(ast.Name("complex" | "float" | "abs") | ast.Attribute(ast.Name("cmath" | "math"))):
                pattern = f"{ast.unparse(node.func)}({', '.join(['{}'] * len(node.args))})"
                return _numeral(pattern, *map(self._value, node.args))
        raise InputError(f"{excerpt(ast.unparse(node) if node else '**')} is code, which is never run")

    def _construct(self, kind: str, call: ast.Call) -> Record:
        fields = dict(zip(CONSTRUCTORS[kind].split(), map(self._lazy, call.args)))
        for keyword in call.keywords:
            if keyword.arg is None:
                raise InputError(f"{kind} is given its arguments through **")
            fields[keyword.arg] = self._lazy(keyword.value)
        return self._register(kind, fields, call)

    def _register(self, kind: str, fields: dict[str, Any], node: ast.expr) -> Record:
        if not isinstance(name := fields.get("name"), str):
            raise InputError(f"this {kind} has no readable name")
        record = Record(kind, fields, Place(self._place.file, self._place.line + node.lineno - 1, name))
        self._model.records[kind].append(record)
        return record


def _known(value: Any) -> Any:
    if isinstance(value, Unreadable):
        raise InputError(value.reason)
    return value


def _numeral(pattern: str, *operands: Any) -> Numeral:
    if not all(isinstance(operand, (int, Numeral)) for operand in operands):
        raise InputError("it does arithmetic on something that is not a number")
    return Numeral(pattern.format(*(f"({operand})" for operand in operands)))


def _joined(left: Any, symbol: str, right: Any) -> Any:
    if sum(len(part) for part in (left, right) if isinstance(part, (str, list))) > MAX_JOINED:
        raise InputError(f"it grows past the limit of {MAX_JOINED} characters")
    if symbol == "+" and type(left) is type(right) and type(left) in (str, list):
        return left + right
    return _numeral(f"{{}} {symbol} {{}}", left, right)


def conjugate_fields(particle: Record) -> dict[str, Any]:
    """The fields of the antiparticle."""
    colour = particle.get("color", int)
    return {
        **particle.fields,
        "name": particle.get("antiname", str),
        "antiname": particle.name,
        "pdg_code": -particle.get("pdg_code", int),
        "color": colour if colour in (1, 8) else -colour,
        "charge": Numeral(f"-({particle.text('charge')})") if "charge" in particle.fields else 0,
    }
