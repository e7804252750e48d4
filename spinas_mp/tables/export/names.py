"""Names that are safe in exported code: of its namespace or module, and of a model's parameters."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ...errors import InputError, excerpt

# No C++ name may be a keyword, or a macro of the compiler or of the usual headers.
_CPP_RESERVED = """
    alignas alignof and and_eq asm auto bitand bitor bool break case catch char char8_t char16_t char32_t
    class co_await co_return co_yield compl concept const const_cast consteval constexpr constinit continue
    contract_assert decltype default delete do double dynamic_cast else enum explicit export extern false
    float for friend goto if inline int long mutable namespace new noexcept not not_eq nullptr operator or
    or_eq private protected public register reinterpret_cast requires return short signed sizeof static
    static_assert static_cast struct switch template this thread_local throw true try typedef typeid typename
    typeof union unsigned using virtual void volatile wchar_t while xor xor_eq
    linux unix i386 errno stdin stdout stderr BUFSIZ EDOM EOF ERANGE HUGE_VAL INFINITY M_E M_PI NAN NULL
    GOLDEN_LDOUBLE
"""
# Nor may a namespace clash with what the C library declares globally. Its mathematics also comes with the
# suffixes f and l, for float and long double.
_C_MATHEMATICS = """
    acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh erf erfc exp exp2 exp10 expm1 fabs fdim
    finite floor fma fmax fmin fmod frexp gamma hypot ilogb isinf isnan j0 j1 jn ldexp lgamma llrint llround
    log log10 log1p log2 logb lrint lround modf nan nearbyint nextafter pow remainder remquo rint round scalb
    scalbn significand sin sincos sinh sqrt tan tanh tgamma trunc y0 y1 yn
    cabs carg ccos cexp cimag clog conj cpow creal csin csqrt ctan
"""
_C_GLOBALS = """
    main std abort abs access alarm alloca atexit atof atoi atol bsearch calloc clock close ctime div exit
    fclose fflush fgets fopen fork fprintf fputs fread free fscanf fwrite getc getchar getenv index labs link
    malloc memcmp memcpy memmove memset open pause perror pipe printf putc putchar puts qsort raise rand
    random read realloc remove rename rewind scanf select signal sleep snprintf sprintf srand sscanf strcat
    strcmp strcpy strlen strtod strtol sync system time timezone tm tolower toupper write FILE size_t time_t
"""
_CPP_TYPES = ("real", "ldouble", "number")  # what the headers' own lines use beside a parameter
# Fortran reserves no words, but a module cannot be named as anything that it declares or calls.
_FORTRAN_OWN = """
    wp id amp2 momenta masses point_count leg_count helicities helicity_amp2 helicity_count amplitudes
    colour_count colour_structures selected_real_kind main
"""
_LONGEST_NAME = 31  # every Fortran standard since 1990 allows this many characters
_LONGEST_PARAMETER = 50  # with its prefix and a count, within the 63 of Fortran 2003


def identifier(text: str) -> str:
    """Text as part of a name: a minus sign becomes m, a point p, and any other sign _."""
    return re.sub(r"[^A-Za-z0-9]", "_", text.replace("-", "m").replace(".", "p"))


def _check_name(name: str, kind: str, taken: bool) -> None:
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name) or len(name) > _LONGEST_NAME:
        raise InputError(
            f"{excerpt(name)} cannot name a {kind}: use up to {_LONGEST_NAME} letters, digits and _, "
            "beginning with a letter"
        )
    if taken:
        raise InputError(
            f"{name!r} cannot name a {kind}: the language, its library or the exported code uses it; "
            f"try --name golden_{name[:20]}"
        )


def check_namespace(name: str) -> None:
    """Refuse a name with which a C++ header would not compile."""
    mathematics = (word + suffix for word in _C_MATHEMATICS.split() for suffix in ("", "f", "l"))
    _check_name(name, "C++ namespace", name in {*_CPP_RESERVED.split(), *_C_GLOBALS.split(), *mathematics})


def check_module(name: str) -> None:
    """Refuse a name with which a Fortran module would not compile."""
    lower = name.lower()
    _check_name(name, "Fortran module", lower in _FORTRAN_OWN.split() or lower.startswith("par_"))


def _distinct(names: Iterable[str], taken: set[str], ignore_case: bool) -> list[str]:
    chosen = []
    for name in names:
        stem = candidate = identifier(name)[:_LONGEST_PARAMETER]
        count = 1
        while (key := candidate.lower() if ignore_case else candidate) in taken:
            count += 1
            candidate = f"{stem}_{count}"
        taken.add(key)
        chosen.append(candidate)
    return chosen


def cpp_parameters(names: Iterable[str]) -> list[str]:
    """A C++ name for each parameter: its own, followed by _2, _3, … where that is taken."""
    lettered = (name if name[:1].isalpha() else f"par_{name}" for name in names)
    return _distinct(lettered, {*_CPP_RESERVED.split(), *_CPP_TYPES}, ignore_case=False)


def fortran_parameters(names: Iterable[str]) -> list[str]:
    """A Fortran name for each parameter: par_ and its own, then _2, _3, … where only letter case differs."""
    return _distinct((f"par_{name}" for name in names), set(), ignore_case=True)
