"""Checks declarations, and resolves the names in commands to qualified ones."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from ..diagnostics import Report
from ..syntax import tree
from .model import Procedure
from .modules import Module


@dataclass(eq=False)
class Binding:
    """A declaration with its place among the scopes. The editor resolves names by these too."""

    declaration: tree.Declaration
    name: str  # Qualified.
    parent: Binding | None  # The procedure to which it is local.
    scope: Scope  # The names that are visible in it. Of two in one scope, the first counts.


Scope = ChainMap[str, Binding]
_Meaning = tuple[tree.Name, tree.Declaration | None]


def bind(
    declarations: Iterable[tree.Declaration],
    scope: Scope,
    prefix: str = "",
    parent: Binding | None = None,
) -> Iterator[Binding]:
    """Enter declarations in a scope, and yield them with their local ones, in written order."""
    for each in declarations:
        binding = Binding(each, prefix + each.name.text, parent, scope.new_child())
        scope.maps[0].setdefault(each.name.text, binding)
        yield binding
        if isinstance(each, tree.Procedure):
            yield from bind(each.locals, binding.scope, f"{binding.name}.", binding)


class Resolver:
    def __init__(self, report: Report, modules: Sequence[Module]) -> None:
        self.report = report
        self.rules: list[tuple[str, tree.Rule]] = []
        self.procedures: dict[str, Procedure] = {}
        self.used = {"Main"}
        # Messages that are held back until it is known what Main reaches. Each unknown name comes
        # with its calling procedure, a message, and the names that might have been meant.
        self.unknown: list[tuple[str, tree.Name, str, Iterable[str]]] = []
        self.scopes = {module: Scope() for module in modules}
        bindings = [list(bind(it.declarations or (), self.scopes[it], it.prefix)) for it in modules]
        self.in_main_file = {it.name: it.declaration for it in bindings[0]}
        for module, own in zip(modules, bindings, strict=True):
            self.module = module
            for binding in sorted(own, key=lambda it: it.declaration.span.end):  # Local ones first.
                self._check_name(binding)
                self._define(binding)

    def warn_of_unused(self) -> None:
        for name, each in self.in_main_file.items():
            if name not in self.used and each.kind != "module":
                self.report.warn(each.span, f"{each.kind} `{each.name.text}` is not used")

    def report_unknown(self, reached: Container[str]) -> None:
        """Report the held-back messages. In dead code, an unknown name is only a warning.

        Real programs have such code. Imported dead code gets no warning, as it is to be expected.
        """
        for caller, name, message, known in self.unknown:
            if caller in reached:
                self.report.error(name.span, message, self.report.suggest(name.text, known))
            elif caller in self.in_main_file:
                self.report.warn(name.span, message)

    def _check_name(self, binding: Binding) -> None:
        declaration, is_local = binding.declaration, binding.parent is not None
        name, kind = declaration.name, declaration.kind
        if (first := binding.scope.parents[name.text]) is not binding:
            hint = f"the first is on line {first.declaration.span.line}"
            self.report.error(name.span, f"`{name.text}` is declared twice", hint)
        if name.text[0].isupper() == (kind == "rule"):
            recased = name.text[0].swapcase() + name.text[1:]
            case = "lower" if kind == "rule" else "upper"
            hint = f"{kind} names start in {case} case; did you mean `{recased}`?"
            self.report.error(name.span, f"`{name.text}` cannot name a {kind}", hint)
        elif kind == "module" and is_local:
            self.report.error(declaration.span, "an import cannot be local to a procedure")
        elif kind == "module" and name.text == "Main":
            self.report.error(name.span, "`Main` cannot name a module")
        elif name.text == "Main" and is_local:
            self.report.error(name.span, "`Main` cannot be a local procedure")

    def _define(self, binding: Binding) -> None:
        declaration, name = binding.declaration, binding.name
        if isinstance(declaration, tree.Procedure):
            body = self._resolve(declaration.body, binding)
            self.procedures.setdefault(name, Procedure(name, body, declaration.span))
        elif isinstance(declaration, tree.Rule):
            self.rules.append((name, declaration))

    def _resolve(self, command: tree.Command, caller: Binding) -> tree.Command:
        parts = [self._resolve(each, caller) for each in tree.subcommands(command)]
        match command:
            case tree.Sequence():
                return replace(command, commands=tuple(parts))
            case tree.Branch():
                return replace(command, condition=parts[0], then=parts[1], otherwise=parts[2])
            case tree.Loop():
                return replace(command, body=parts[0])
            case tree.Choice():
                return replace(command, first=parts[0], second=parts[1])
            case tree.ProcedureCall():
                name, meaning = self._look_up(command.name, caller)
                if isinstance(meaning, tree.Procedure):
                    return replace(command, name=name)
                return tree.RuleCall((name,), span=command.span)
            case tree.RuleCall():
                found = [self._look_up(name, caller) for name in command.names]
                for name, meaning in found:
                    if isinstance(meaning, tree.Procedure):
                        what = f"`{meaning.name.text}` is a procedure"
                        self.report.error(name.span, f"{what}, but a set holds only rules")
                return replace(command, names=tuple(name for name, _ in found))
        return command

    def _look_up(self, call: tree.Name, caller: Binding) -> _Meaning:
        """The qualified name and its declaration, or the name as written and None if unknown."""
        name, scope, place = call, caller.scope, "here"
        if isinstance(call, tree.ImportedName):
            module = self._imported(call.module, caller)
            if module is None or module.declarations is None:
                return call, None  # The fault is in the import, and is reported there.
            name, scope, place = call.member, self.scopes[module], f"in {module.source.name}"
        found = scope.get(name.text)
        if found and found.declaration.kind != "module":
            self.used.add(found.name)
            return tree.Name(found.name, span=call.span), found.declaration
        kind = "procedure" if name.text[0].isupper() else "rule"
        message = f"there is no {kind} `{name.text}` {place}"
        known: Iterable[str] = (it for it in scope if scope[it].declaration.kind != "module")
        if name is call:
            known = chain(known, ["skip", "fail", "break"])
            if found:
                message = f"`{name.text}` is a module; call what it holds, as in `{name.text}.Main`"
        self.unknown.append((caller.name, name, message, known))
        return call, None

    def _imported(self, name: tree.Name, caller: Binding) -> Module | None:
        """The module that the current file has imported under a name."""
        found = self.scopes[self.module].get(name.text)
        if found and isinstance(found.declaration, tree.Import):
            return self.module.imports.get(found.declaration)
        known = [each.name.text for each in self.module.imports]
        self.unknown.append((caller.name, name, f"no file is imported as `{name.text}`", known))
        return None
