"""The compiler. `stages.py` runs its four stages, and none of them imports from a later one.

syntax   text to a syntax tree
check    names, types and context conditions
plan     every decision about the generated code, as an intermediate representation (IR)
emit     the IR to Python, linked with the runtime

`native` compiles that Python further, to an extension module.
"""
