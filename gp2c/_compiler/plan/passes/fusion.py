"""Inlines a rule's rewrite into its search, so that no match has to be returned.

    apply_r(g) -> bool:                         apply_r(g) -> bool:
      let match(n1) = call match_r(g) else:       first n1 in nodes(g, #red):
        return false                                move(n1, #red, #blue)
      move(n1, #red, #blue)                         return true
      return true                                 return false
    match_r(g) -> match(n1):
      first n1 in nodes(g, #red):
        return match(n1)
      return none

If there are several ways to succeed, the rewrite becomes a function, and each of them calls it.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace

from ..ir import nodes as ir
from ..ir.build import FALSE, NOTHING, TRUE, G
from ..ir.nodes import Block
from ..ir.walk import families_of, statements, substitute, terms_in


def fuse_rewrites(module: ir.Module, new_name: Callable[[str], str]) -> ir.Module:
    commands = [each for each in module.functions if each.role in ("command", "apply")]
    terms = (term for function in commands for term in terms_in(function.body))
    calls = Counter(term.function for term in terms if isinstance(term, ir.Call))
    families, searches = families_of(module), defaultdict(list)
    for function in module.functions:
        searches[families[function.name]].append(function)
    after: dict[str, list[ir.Function]] = {}
    for function in module.functions:
        match function.body:
            case [ir.Receive(_, call), *_] if function.role == "apply":
                if calls[call.function] == 1:
                    after |= _fuse(function, searches[call.function], new_name)
    functions = [new for old in module.functions for new in after.get(old.name, [old])]
    return replace(module, functions=tuple(_fuse_last_parts(functions)))


def _fuse_last_parts(functions: list[ir.Function]) -> Iterable[ir.Function]:
    """Where a left side is found in parts, inline the last part's search into its caller."""
    by_name = {function.name: function for function in functions}
    for function in functions:
        parts = [each for each in function.body if isinstance(each, ir.Receive)]
        if function.role == "apply" and parts[1:]:
            search, at = by_name[parts[-1].call.function], len(parts)
            exits = [it for it in statements(search.body) if isinstance(it, ir.Found | ir.Forward)]
            if len(exits) == 1 and isinstance(exits[0], ir.Found):
                body = function.body[: at - 1] + _continue(search.body, function.body[at:])
                by_name[function.name] = replace(function, body=body)
                del by_name[search.name]
    return by_name.values()


def _continue(search: Block, success: Block) -> Block:
    """A search that runs `success` at a match, and returns whether it found one."""

    def change(statement: ir.Statement) -> Block:
        if isinstance(statement, ir.Found):
            return success
        if isinstance(statement, ir.Forward):
            return (ir.If(replace(statement.call, type="bool"), (ir.Return(TRUE),)),)
        return (ir.Return(FALSE),) if statement == NOTHING else (statement,)

    return substitute(search, change)


def _fuse(
    applier: ir.Function, searches: list[ir.Function], new_name: Callable[[str], str]
) -> dict[str, list[ir.Function]]:
    """Map the name of each of these functions to the functions that replace it."""
    success, rewrites = applier.body[1:], []
    if searches[1:]:
        rule, parameters = applier.rule, (G, *searches[0].match)
        name, doc = new_name(f"rewrite_{rule}"), f"Apply {rule} at a match."
        rewrites.append(ir.Function(name, "rewrite", rule, doc, parameters, "bool", success))
        success = (ir.Return(ir.Call(name, parameters, "bool")),)

    first, *others = (
        replace(
            each,
            result="bool",
            match=(),
            doc=f"{each.doc} Apply the rule there.",
            body=_continue(each.body, success),
        )
        for each in searches
    )
    fused = {applier.name: [replace(applier, body=first.body), *rewrites], first.name: []}
    return fused | {each.name: [each] for each in others}
